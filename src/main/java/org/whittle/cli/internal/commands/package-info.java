/** The framework's commands. */
@NullMarked
package org.whittle.cli.internal.commands;

import org.jspecify.annotations.NullMarked;
