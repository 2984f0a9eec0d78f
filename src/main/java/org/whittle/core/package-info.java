/** What every layer shares: the two kinds of failure, notices, progress, threads and memory. */
@NullMarked
package org.whittle.core;

import org.jspecify.annotations.NullMarked;
