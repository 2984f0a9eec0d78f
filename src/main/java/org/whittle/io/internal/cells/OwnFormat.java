package org.whittle.io.internal.cells;

import java.util.Arrays;
import java.util.List;
import org.whittle.core.InvalidInputException;
import org.whittle.element.CellType;
import org.whittle.io.internal.bytes.Xml;
import org.whittle.io.internal.bytes.XmlElement;
import org.whittle.mesh.Entities;
import org.whittle.mesh.Mesh;
import org.whittle.mesh.Tag;
import org.whittle.space.FunctionSpace;

/**
 * What Whittle adds to the standard formats, so that tags and functions come back whole. The
 * additions are specified in docs/file-formats.md. Files of every earlier version must stay
 * readable.
 */
public final class OwnFormat {
  private static final int VERSION = 2;

  static final String FORMAT = "whittle_format";
  static final String GDIM = "whittle_gdim";
  static final String MAP_DEGREE = "whittle_map_degree";
  public static final String MAP_ARRAY = "whittle_map";
  public static final String FAMILY = "whittle_family";
  public static final String DEGREE = "whittle_degree";
  public static final String COMPONENTS = "whittle_components";
  public static final String LATTICE = "whittle_lattice";
  public static final String TAG_DIM = "whittle_tag_dim";
  public static final String TAG_NUMBER = "whittle_tag_number";
  static final String TAG_NAME = "whittle_tag_name";
  public static final String VERTEX_ARRAY = "whittle_vertex";
  public static final String TAG_ARRAY = "cell_tags";

  private OwnFormat() {}

  /** The oldest version that holds the mesh. Version 2 says that the cells are exact. */
  public static int version(Mesh mesh) {
    return mesh.hasStraightSimplices() ? 1 : 2;
  }

  public static void acceptVersion(RawMesh raw, long version) {
    if (version > VERSION) {
      throw InvalidInputException.of(
          "%s is in version %s of Whittle's format, but this Whittle reads up to version %s. Use a newer Whittle.",
          raw.file, version, VERSION);
    }
    raw.isExact = version >= 2;
    raw.statedMapDegree = raw.isExact ? 0 : 1;
  }

  /** Notes in the raw mesh whether the root element says that Whittle wrote the file. */
  public static void recognise(XmlElement root, RawMesh raw) {
    if (!root.get(FORMAT).isEmpty()) {
      acceptVersion(raw, root.count(FORMAT));
      raw.statedMapDegree = raw.isExact ? (int) root.whole(MAP_DEGREE, 1, 10) : 1;
      raw.statedGdim = (int) root.whole(GDIM, 1, 3);
    }
  }

  public static String rootAttributes(Mesh mesh) {
    return attribute(FORMAT, version(mesh))
        + attribute(GDIM, mesh.gdim())
        + (mesh.hasStraightSimplices() ? "" : attribute(MAP_DEGREE, mesh.mapDegree()));
  }

  public static String spaceAttributes(FunctionSpace space) {
    return attribute(FAMILY, space.family())
        + attribute(DEGREE, space.degree())
        + (space.shape().isEmpty() ? "" : attribute(COMPONENTS, space.components()));
  }

  public static String tagAttributes(Tag tag) {
    return attribute(TAG_DIM, tag.dim())
        + attribute(TAG_NUMBER, tag.number())
        + attribute(TAG_NAME, tag.name());
  }

  /** Takes a tag's name from its attributes, and returns its number. */
  public static int readTag(XmlElement element, RawMesh raw) {
    int number = (int) element.whole(TAG_NUMBER, Integer.MIN_VALUE, Integer.MAX_VALUE);
    raw.nameTag((int) element.whole(TAG_DIM, 0, 3), number, element.get(TAG_NAME));
    return number;
  }

  public static String attribute(String name, Object value) {
    return " " + name + "=\"" + Xml.escape(value.toString()) + "\"";
  }

  /** For viewers: each cell's highest tag, or a number below all tags. Empty if no cell has one. */
  public static int[] cellTags(Mesh mesh) {
    List<Tag> tags = mesh.tags().stream().filter(tag -> tag.dim() == mesh.tdim()).toList();
    int[] numbers = new int[tags.isEmpty() ? 0 : mesh.numCells()];
    Arrays.fill(numbers, tags.isEmpty() ? 0 : Math.min(0, tags.get(0).number() - 1));
    tags.forEach(
        tag -> Arrays.stream(tag.entities()).forEach(cell -> numbers[cell] = tag.number()));
    return numbers;
  }

  /** An entity's vertices, in the order of files. */
  public static int[] corners(Mesh mesh, int dim, int entity) {
    Entities all = mesh.entities(dim);
    CellType type = mesh.cellType().entityType(dim);
    int[] vertices = new int[type.numVertices()];
    Arrays.setAll(vertices, i -> all.vertex(entity, i));
    return Shape.inFileOrder(type, vertices);
  }

  /** Viewers take only arrays of three components for vectors, so those of two get a zero. */
  public static int width(FunctionSpace space) {
    return space.components() == 2 ? 3 : space.components();
  }
}
