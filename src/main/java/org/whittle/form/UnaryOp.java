package org.whittle.form;

import org.apache.commons.math3.special.Erf;

/** The functions of one number. */
public enum UnaryOp {
  NEGATE,
  ABS,
  SIGN,
  SQRT,
  EXP,
  LN,
  SIN,
  COS,
  TAN,
  ASIN,
  ACOS,
  ATAN,
  SINH,
  COSH,
  TANH,
  ERF;

  public double apply(double a) {
    return switch (this) {
      case NEGATE -> -a;
      case ABS -> Math.abs(a);
      case SIGN -> Math.signum(a);
      case SQRT -> Math.sqrt(a);
      case EXP -> Math.exp(a);
      case LN -> Math.log(a);
      case SIN -> Math.sin(a);
      case COS -> Math.cos(a);
      case TAN -> Math.tan(a);
      case ASIN -> Math.asin(a);
      case ACOS -> Math.acos(a);
      case ATAN -> Math.atan(a);
      case SINH -> Math.sinh(a);
      case COSH -> Math.cosh(a);
      case TANH -> Math.tanh(a);
      case ERF -> Double.isNaN(a) ? a : Erf.erf(a);
    };
  }
}
