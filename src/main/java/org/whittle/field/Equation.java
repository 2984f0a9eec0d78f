package org.whittle.field;

import java.util.List;
import org.whittle.assembly.DirichletBC;
import org.whittle.form.Form;

/**
 * A field's operator as a weak form, before anything is assembled.
 *
 * @param lowest a known lower bound of the spectrum, or 0
 */
record Equation(Form form, List<DirichletBC> conditions, double lowest) {
  FractionalSpde power(double beta, FractionalOptions options) {
    return new FractionalSpde(form, beta, options, conditions, lowest);
  }
}
