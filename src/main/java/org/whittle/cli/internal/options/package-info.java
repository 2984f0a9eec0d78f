/** Groups of options that several commands share. */
@org.jspecify.annotations.NullMarked
package org.whittle.cli.internal.options;
