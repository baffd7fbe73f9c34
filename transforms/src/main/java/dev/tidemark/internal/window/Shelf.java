package dev.tidemark.internal.window;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.state.Blobs;
import java.util.ArrayList;
import java.util.List;

/**
 * Where a window's accumulator goes once it is large, so that a new record need not rewrite it. The
 * window starts a new one. Pieces of like size are merged, so each byte is rewritten only a few
 * times.
 */
final class Shelf<K, R> {
  record Piece(long blob, int size) {
    static List<Piece> readAll(ByteReader in) {
      List<Piece> pieces = new ArrayList<>();
      for (int left = in.size(); left > 0; left--) {
        pieces.add(new Piece(in.count(), in.size()));
      }
      return pieces;
    }

    static void writeAll(List<Piece> pieces, ByteWriter out) {
      out.count(pieces.size());
      pieces.forEach(piece -> out.count(piece.blob).count(piece.size));
    }
  }

  private final Blobs blobs;
  private final WindowContents.Factory<K, R> function;

  Shelf(Blobs blobs, WindowContents.Factory<K, R> function) {
    this.blobs = blobs;
    this.function = function;
  }

  /** Takes contents with their bytes, and returns empty ones. */
  WindowContents<K, R> put(WindowContents<K, R> contents, byte[] bytes, List<Piece> pieces) {
    int before = pieces.size();
    for (long size = bytes.length;
        !pieces.isEmpty() && pieces.get(pieces.size() - 1).size <= 2 * size; ) {
      Piece last = pieces.remove(pieces.size() - 1);
      size += last.size;
      takeInto(contents, last);
    }
    byte[] merged = pieces.size() == before ? bytes : contents.toBytes();
    pieces.add(new Piece(blobs.add(merged), merged.length));
    return function.open(blobs, null);
  }

  void takeAllInto(WindowContents<K, R> contents, List<Piece> pieces) {
    pieces.forEach(piece -> takeInto(contents, piece));
    pieces.clear();
  }

  private void takeInto(WindowContents<K, R> contents, Piece piece) {
    contents.absorb(function.open(blobs, new ByteReader(blobs.take(piece.blob))));
  }

  void drop(List<Piece> pieces) {
    pieces.forEach(piece -> blobs.remove(piece.blob));
    pieces.clear();
  }
}
