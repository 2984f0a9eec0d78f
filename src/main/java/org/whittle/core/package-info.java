/** What every layer shares: the two kinds of failure, notices, progress, threads and memory. */
@org.jspecify.annotations.NullMarked
package org.whittle.core;
