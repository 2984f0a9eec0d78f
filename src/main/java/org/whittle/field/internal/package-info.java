/** The built-in field families. The rooms below hold the models' workings. */
@NullMarked
package org.whittle.field.internal;

import org.jspecify.annotations.NullMarked;
