package org.whittle.mesh;

import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;

/** A numbered and perhaps named set of entities of one dimension, such as a Gmsh physical group. */
public final class Tag implements Serializable {
  private static final long serialVersionUID = 1;

  private final int dim;
  private final int number;
  private final String name;
  private final int[] entities;

  Tag(int dim, int number, String name, int[] entities) {
    this.dim = dim;
    this.number = number;
    this.name = name;
    BitSet distinct = new BitSet();
    Arrays.stream(entities).forEach(distinct::set);
    this.entities = distinct.stream().toArray();
  }

  public int dim() {
    return dim;
  }

  public int number() {
    return number;
  }

  /** The name, or an empty string. */
  public String name() {
    return name;
  }

  public int count() {
    return entities.length;
  }

  /** The members' ascending indices in {@code mesh.entities(dim())}. */
  public int[] entities() {
    return entities.clone();
  }

  boolean clashesWith(Tag other) {
    return dim == other.dim
        && (number == other.number || (!name.isEmpty() && name.equals(other.name)));
  }

  @Override
  public String toString() {
    return name.isEmpty() ? Integer.toString(number) : number + " \"" + name + "\"";
  }
}
