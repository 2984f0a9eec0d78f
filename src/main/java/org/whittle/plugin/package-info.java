/** Finds extensions by id in the {@code plugin.xml} files of the class path. */
@NullMarked
package org.whittle.plugin;

import org.jspecify.annotations.NullMarked;
