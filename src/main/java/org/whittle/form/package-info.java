/**
 * The language of weak forms: expressions, finite element functions, measures and formulas. Tensor
 * algebra and differentiation happen as an expression is written, so a form holds only scalar
 * trees.
 */
@org.jspecify.annotations.NullMarked
package org.whittle.form;
