/** Follows a flow in time from the moment at which its wells start. */
@org.jspecify.annotations.NullMarked
package org.whittle.study.internal.pumping;
