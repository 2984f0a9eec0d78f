package org.whittle.plugin;

import org.jspecify.annotations.Nullable;

/**
 * One contribution to an extension point.
 *
 * @param replaces the id whose uses this extension takes over, or null
 * @param source the jar or folder that declares it
 */
public record Extension(
    String point,
    String id,
    String className,
    String description,
    @Nullable String replaces,
    String source) {}
