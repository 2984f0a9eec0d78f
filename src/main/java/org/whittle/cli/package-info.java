/**
 * The {@code whittle} command. Its classes parse options and call the library; only {@link
 * org.whittle.cli.Main} is public.
 */
@NullMarked
package org.whittle.cli;

import org.jspecify.annotations.NullMarked;
