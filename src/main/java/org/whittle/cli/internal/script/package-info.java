/** Compiles and runs a user's Java file. */
@org.jspecify.annotations.NullMarked
package org.whittle.cli.internal.script;
