/** The built-in field families. The rooms below hold the models' workings. */
@org.jspecify.annotations.NullMarked
package org.whittle.field.internal;
