/** Groups of options that several commands share. */
@NullMarked
package org.whittle.cli.internal.options;

import org.jspecify.annotations.NullMarked;
