/** Finds extensions by id in the {@code plugin.xml} files of the class path. */
@org.jspecify.annotations.NullMarked
package org.whittle.plugin;
