/** The framework's commands. */
@org.jspecify.annotations.NullMarked
package org.whittle.cli.internal.commands;
