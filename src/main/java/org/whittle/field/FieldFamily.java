package org.whittle.field;

import java.util.Map;
import org.whittle.mesh.Mesh;
import org.whittle.plugin.Registry;

/** The {@code fieldModel} extension point: a kind of random field that commands can name. */
public interface FieldFamily {
  /** The member with these parameters. Ask for every parameter that the family takes. */
  FieldModel model(FieldParameters parameters);

  /**
   * The member of the family with this id. A parameter that the family never asks for is refused.
   */
  static FieldModel model(
      String id, Mesh mesh, FractionalOptions options, Map<String, String> values) {
    FieldParameters parameters = new FieldParameters(id, mesh, options, values);
    FieldModel model =
        Registry.current().get("fieldModel", id, FieldFamily.class).model(parameters);
    parameters.requireAllAsked();
    return model;
  }
}
