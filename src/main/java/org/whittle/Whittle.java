package org.whittle;

/** The one import of a script, {@code import static org.whittle.Whittle.*}. */
public final class Whittle extends PlotVocabulary {
  private Whittle() {}
}
