/** The {@code whittle} command, and the {@code command} extension point by which a jar adds one. */
@org.jspecify.annotations.NullMarked
package org.whittle.cli;
