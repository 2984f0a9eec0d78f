/**
 * The {@code whittle} command. Its classes parse options and call the library; only {@link
 * org.whittle.cli.Main} is public.
 */
@org.jspecify.annotations.NullMarked
package org.whittle.cli;
