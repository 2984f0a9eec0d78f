/** Compiles and runs a user's Java file. */
@NullMarked
package org.whittle.cli.internal.script;

import org.jspecify.annotations.NullMarked;
