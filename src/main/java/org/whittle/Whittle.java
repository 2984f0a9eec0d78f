package org.whittle;

/**
 * The one import of a script, {@code import static org.whittle.Whittle.*}. The superclasses only
 * group its words by subject.
 */
public final class Whittle extends PlotVocabulary {
  private Whittle() {}
}
