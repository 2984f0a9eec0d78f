package org.whittle.form;

import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.whittle.core.InvalidInputException;
import org.whittle.mesh.Mesh;
import org.whittle.space.FunctionSpace;

/**
 * What an expression depends on, and the rules by which that combines. They keep every form on one
 * mesh and linear in its test function, its trial function and its noise.
 *
 * @param noise the coarsest mesh on which a distribution in the expression is given
 * @param affine whether some terms have the trial function and others do not
 */
record Signature(
    @Nullable Mesh mesh,
    @Nullable FunctionSpace test,
    @Nullable FunctionSpace trial,
    @Nullable Mesh noise,
    boolean affine)
    implements Serializable {
  static final Signature NONE = new Signature(null, null, null, null);

  Signature(
      @Nullable Mesh mesh,
      @Nullable FunctionSpace test,
      @Nullable FunctionSpace trial,
      @Nullable Mesh noise) {
    this(mesh, test, trial, noise, false);
  }

  static Signature on(Mesh mesh) {
    return new Signature(mesh, null, null, null);
  }

  boolean hasArguments() {
    return test != null || trial != null;
  }

  Signature plus(Signature other) {
    Signature joined = join(other);
    if (test != other.test || (trial != other.trial && trial != null && other.trial != null)) {
      throw InvalidInputException.of(
          "Cannot add a term with %s to one with %s. All terms of a form need the same test function, and no other trial function.",
          arguments(), other.arguments());
    }
    return new Signature(
        joined.mesh, test, joined.trial, joined.noise, joined.affine || trial != other.trial);
  }

  Signature times(Signature other) {
    if ((test != null && other.test != null) || (trial != null && other.trial != null)) {
      throw InvalidInputException.of(
          "Cannot multiply a factor with %s by one with %s. A form is linear in its test function and in its trial function.",
          arguments(), other.arguments());
    }
    if (noise != null && other.noise != null) {
      throw new InvalidInputException(
          "Cannot multiply white noise by white noise: it has no point values.");
    }
    return join(other);
  }

  /** Checks that the expression may be the operand of a function that is not linear. */
  Signature requirePlain(String role) {
    if (hasArguments()) {
      throw InvalidInputException.of(
          "%s cannot hold %s: it must be a known function, such as an FeFunction or a formula.",
          role, arguments());
    }
    if (noise != null) {
      throw new InvalidInputException(
          role
              + " cannot hold white noise, which has no point values. Integrate it against a test function.");
    }
    return this;
  }

  Signature join(Signature other) {
    if (mesh != null && other.mesh != null && mesh != other.mesh) {
      throw InvalidInputException.of(
          "Cannot combine an expression on %s with one on another, %s. Bring a function to the other mesh with interpolate or project, and a formula with .on(mesh).",
          mesh, other.mesh);
    }
    Mesh common = mesh != null ? mesh : other.mesh;
    for (Mesh given : Arrays.asList(noise, other.noise)) {
      if (given != null && common != null && given.levelsBelow(common) < 0) {
        throw InvalidInputException.of(
            "White noise on %s cannot be integrated on %s. Create it on that mesh, or on a refinement of it.",
            given, common);
      }
    }
    boolean otherIsCoarser =
        noise == null || (other.noise != null && noise.levelsBelow(other.noise) > 0);
    return new Signature(
        common,
        test != null ? test : other.test,
        trial != null ? trial : other.trial,
        otherIsCoarser ? other.noise : noise,
        affine || other.affine);
  }

  String arguments() {
    if (test != null && trial != null) {
      return "a test function of " + test + " and a trial function of " + trial;
    }
    return test != null
        ? "a test function of " + test
        : trial != null ? "a trial function of " + trial : "no test or trial function";
  }
}
