package org.whittle.plugin;

/** A place where extensions plug in, with the name of the interface that they implement. */
public record ExtensionPoint(String id, String type, String description) {}
