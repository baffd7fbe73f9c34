package dev.tidemark.process;

/** The state of one key, or the broadcast state. A handle is valid until the callback returns. */
public interface States {
  <S> S state(Slot<S> slot);
}
