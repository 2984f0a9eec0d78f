/** Trends: their terms at points, and generalised least squares. */
@org.jspecify.annotations.NullMarked
package org.whittle.field.internal.trend;
