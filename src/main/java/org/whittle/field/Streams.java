package org.whittle.field;

import org.apache.commons.rng.core.source64.XoShiRo256PlusPlus;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;

/** Independent sequences of standard normal numbers, one for each seed, sample and stream. */
final class Streams {
  private static final long GOLDEN = 0x9e3779b97f4a7c15L;

  private Streams() {}

  static ZigguratSampler.NormalizedGaussian open(long seed, long sample, long stream) {
    // Each step can be undone, so different keys give different states.
    long a = mix(seed);
    long b = mix(sample + a);
    long c = mix(stream + b);
    a = mix(a + c);
    b = mix(b + a);
    return ZigguratSampler.NormalizedGaussian.of(new XoShiRo256PlusPlus(a, b, c, mix(b + c)));
  }

  /** One step of SplitMix64. */
  static long mix(long value) {
    long z = value + GOLDEN;
    z = (z ^ z >>> 30) * 0xbf58476d1ce4e5b9L;
    z = (z ^ z >>> 27) * 0x94d049bb133111ebL;
    return z ^ z >>> 31;
  }
}
