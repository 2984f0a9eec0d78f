/** Steps Markov chains, and judges whether they have mixed. */
@org.jspecify.annotations.NullMarked
package org.whittle.inverse.internal.chain;
