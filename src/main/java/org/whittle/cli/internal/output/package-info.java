/** A run's folder, JSON, and progress bars. */
@NullMarked
package org.whittle.cli.internal.output;

import org.jspecify.annotations.NullMarked;
