/** A plug-in that adds an element and a solver through Whittle's public API. */
@NullMarked
package org.example.whittle;

import org.jspecify.annotations.NullMarked;
