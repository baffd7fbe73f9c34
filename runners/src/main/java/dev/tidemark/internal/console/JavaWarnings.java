package dev.tidemark.internal.console;

/** Keeps newer JDKs from warning of what Beam and Flink do, which no user can change. */
public final class JavaWarnings {
  private static final int FIRST_TO_WARN = 24;

  private static final String WARNED = "memoryAccessWarned";

  private JavaWarnings() {}

  /** The option for this cannot stand in a jar's manifest, and older JDKs refuse it. */
  public static void silenceUnsafe() {
    if (Runtime.version().feature() < FIRST_TO_WARN) {
      return;
    }
    try {
      java.lang.reflect.Field warned = Class.forName("sun.misc.Unsafe").getDeclaredField(WARNED);
      warned.setAccessible(true);
      warned.setBoolean(null, true);
    } catch (ReflectiveOperationException | RuntimeException e) {
      // Then the warning is shown.
    }
  }
}
