package dev.tidemark.internal.follow;

import static java.util.Objects.requireNonNull;

import dev.tidemark.internal.source.FileFinder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Keeps track of which file is which. A file stays itself while it has the same identity and the
 * same first bytes. Otherwise it is looked for by those bytes, which finds it in a copy and in a
 * compressed one.
 */
final class FollowedFiles {
  /** A listing can miss a file that is being renamed or compressed. */
  private static final long MISSING_MILLIS = 5000;

  /** In the order in which they are read. */
  final List<FollowedFile> all = new ArrayList<>();

  private final FollowedInput input;

  FollowedFiles(FollowedInput input) {
    this.input = input;
  }

  /** Returns the files that are gone for good. */
  List<FollowedFile> update(long now) throws IOException {
    List<FollowedInput.Seen> listed = input.list();
    Map<String, FollowedInput.Seen> unclaimed = new LinkedHashMap<>();
    listed.forEach(file -> unclaimed.putIfAbsent(file.identity(), file));
    List<FollowedFile> missing = new ArrayList<>();
    for (FollowedFile file : all) {
      FollowedInput.Seen same = unclaimed.get(file.identity);
      if (same != null && isStill(file, same)) {
        claim(file, requireNonNull(unclaimed.remove(file.identity)), now);
      } else {
        missing.add(file);
      }
    }
    for (FollowedFile file : missing) {
      file.close();
      file.found = null;
      file.identity = "";
      FollowedInput.Seen copy = copyOf(file, unclaimed.values());
      if (copy != null) {
        claim(file, requireNonNull(unclaimed.remove(copy.identity())), now);
      }
    }
    for (FollowedInput.Seen other : unclaimed.values()) {
      if (input.wants(other) && !mayBeCopy(other)) {
        FollowedFile file = new FollowedFile(other.found(), now);
        file.isNamed = other.isNamed();
        all.add(file);
      }
    }
    List<FollowedFile> gone =
        missing.stream()
            .filter(file -> file.found == null && now - file.seenAt >= MISSING_MILLIS)
            .toList();
    all.removeAll(new HashSet<>(gone));
    return gone;
  }

  private static void claim(FollowedFile file, FollowedInput.Seen place, long now) {
    file.moveTo(place.found(), now);
    file.isNamed = place.isNamed();
  }

  private boolean isStill(FollowedFile file, FollowedInput.Seen same) throws IOException {
    if (file.found != null && file.found.status().equals(same.found().status())) {
      return true;
    }
    return same.found().status().size() >= file.size && file.taken.starts(headOf(same.found()));
  }

  /** A copy may lack the last lines, which were written between it and the truncation. */
  private FollowedInput.@Nullable Seen copyOf(
      FollowedFile file, Collection<FollowedInput.Seen> others) throws IOException {
    if (file.taken.length() == 0) {
      return null;
    }
    for (FollowedInput.Seen other : others) {
      byte[] head = headOf(other.found());
      // Under its own name it may be on another disk now, or a newer version of an object.
      if (file.taken.starts(head)
          && (!other.name().equals(file.name) || other.found().status().size() >= file.size)) {
        return other;
      }
      if (head.length < file.taken.length() && file.start.starts(head) && isRotation(other, file)) {
        file.taken = Fingerprint.of(head, head.length);
        return other;
      }
    }
    return null;
  }

  private static boolean isRotation(FollowedInput.Seen other, FollowedFile file) {
    return other.name().startsWith(file.name + ".")
        || FollowedInput.rotationsOf(file.name).matcher(other.name()).matches();
  }

  /**
   * Whether it is so far the start of a file that is about to be truncated, or to be compressed.
   */
  private boolean mayBeCopy(FollowedInput.Seen other) throws IOException {
    byte[] head = null;
    for (FollowedFile file : all) {
      if (other.isNamed() && !other.name().startsWith(file.name + ".")) {
        continue;
      }
      head = head == null ? headOf(other.found()) : head;
      boolean same =
          file.found == null
              ? head.length == 0 || (file.start.length() > 0 && file.start.starts(head))
              : Fingerprint.of(head, head.length).starts(headOf(file.found));
      if (same) {
        return true;
      }
    }
    return false;
  }

  private byte[] headOf(FileFinder.Found file) throws IOException {
    return FollowedFile.headOf(file.file().place(), input.spec, Fingerprint.MOST_BYTES);
  }
}
