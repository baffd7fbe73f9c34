package dev.tidemark.process;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import java.util.List;
import org.apache.beam.sdk.coders.Coder;
import org.apache.beam.sdk.values.KV;
import org.jspecify.annotations.Nullable;

/** The three kinds of state, as typed views of {@link Entries}. */
final class Handles {
  private Handles() {}

  private static <T> @Nullable T decode(Coder<T> coder, byte @Nullable [] bytes) {
    return bytes == null ? null : ByteReader.decode(coder, bytes);
  }

  record StoredValue<T>(Entries stored, Coder<T> coder) implements KeyedValue<T> {
    @Override
    public @Nullable T get() {
      return decode(coder, stored.get(Entries.NO_KEY));
    }

    @Override
    public void set(T value) {
      stored.put(Entries.NO_KEY, ByteWriter.encode(coder, value));
    }

    @Override
    public void clear() {
      stored.clear();
    }
  }

  record StoredList<T>(Entries stored, Coder<T> coder) implements KeyedList<T> {
    @Override
    public void add(T value) {
      stored.append(ByteWriter.encode(coder, value));
    }

    @Override
    public List<T> get() {
      return stored.all((key, value) -> ByteReader.decode(coder, value));
    }

    @Override
    public boolean isEmpty() {
      return stored.isEmpty();
    }

    @Override
    public void clear() {
      stored.clear();
    }
  }

  record StoredMap<M, T>(Entries stored, Coder<M> keyCoder, Coder<T> coder)
      implements KeyedMap<M, T> {
    @Override
    public @Nullable T get(M key) {
      return decode(coder, stored.get(ByteWriter.encode(keyCoder, key)));
    }

    @Override
    public void put(M key, T value) {
      stored.put(ByteWriter.encode(keyCoder, key), ByteWriter.encode(coder, value));
    }

    @Override
    public void remove(M key) {
      stored.remove(ByteWriter.encode(keyCoder, key));
    }

    @Override
    public List<KV<M, T>> entries() {
      return stored.all(
          (key, value) -> KV.of(ByteReader.decode(keyCoder, key), ByteReader.decode(coder, value)));
    }

    @Override
    public boolean isEmpty() {
      return stored.isEmpty();
    }

    @Override
    public void clear() {
      stored.clear();
    }
  }
}
