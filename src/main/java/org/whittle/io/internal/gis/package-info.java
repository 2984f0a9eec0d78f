/** The formats of geographic information systems: rasters, coordinate systems and polygons. */
@org.jspecify.annotations.NullMarked
package org.whittle.io.internal.gis;
