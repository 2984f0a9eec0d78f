/** The commands of the SPDE part, and how they print fields. */
@NullMarked
package org.whittle.cli.internal.spde;

import org.jspecify.annotations.NullMarked;
