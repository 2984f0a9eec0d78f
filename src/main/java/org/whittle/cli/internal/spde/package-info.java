/** The commands of the SPDE part, and how they print fields. */
@org.jspecify.annotations.NullMarked
package org.whittle.cli.internal.spde;
