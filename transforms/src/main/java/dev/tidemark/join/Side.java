package dev.tidemark.join;

import dev.tidemark.internal.host.Arrival;

/** Left or right, so that one method can serve both. */
enum Side {
  LEFT,
  RIGHT;

  static Side of(Arrival arrival) {
    return arrival.inlet() == 0 ? LEFT : RIGHT;
  }

  Side other() {
    return this == LEFT ? RIGHT : LEFT;
  }
}
