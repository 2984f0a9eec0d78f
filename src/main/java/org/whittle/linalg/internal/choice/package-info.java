/** The default solver, which chooses between factoring and iterating. */
@org.jspecify.annotations.NullMarked
package org.whittle.linalg.internal.choice;
