/**
 * Results for people. {@link org.whittle.report.Plot} and {@link org.whittle.report.Picture} draw
 * data, functions and meshes, and a {@link org.whittle.report.Page} holds them in one HTML file.
 * The reports and the published experiments are made of those.
 */
@org.jspecify.annotations.NullMarked
package org.whittle.report;
