package dev.tidemark.internal.format.binary;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import dev.tidemark.internal.files.Durable;
import dev.tidemark.internal.files.LocalLocation;
import dev.tidemark.internal.format.Framer;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Path;
import org.apache.avro.Schema;
import org.apache.avro.SchemaBuilder;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.junit.Test;

/** A failure to read is not damage: the task must fail, so that it reads the same again. */
public class ReadFailureTest {
  @Test
  public void inAnAvroFile() throws IOException {
    Schema schema = SchemaBuilder.builder().longType();
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    try (DataFileWriter<Long> writer =
        new DataFileWriter<>(new GenericDatumWriter<Long>(schema)).create(schema, file)) {
      writer.append(1L);
    }
    InputStream failing =
        new InputStream() {
          @Override
          public int read() throws IOException {
            throw new IOException("Input/output error");
          }
        };
    InputStream cutShort =
        new SequenceInputStream(
            new ByteArrayInputStream(file.toByteArray(), 0, file.size() - 3), failing);
    Framer framer = new AvroFormat().framer(cutShort, 0, 1, null);

    assertEquals("Input/output error", assertThrows(IOException.class, framer::next).getMessage());
  }

  @Test
  public void inAParquetFile() throws IOException {
    Path file =
        Durable.list(Path.of("src/test/resources/parquet")).stream()
            .filter(each -> each.toString().endsWith(".parquet"))
            .findFirst()
            .orElseThrow();
    Framer framer =
        new ParquetFormat(LocalLocation.of(file), null)
            .framer(InputStream.nullInputStream(), 0, 1, null);
    framer.close();

    assertThrows(IOException.class, framer::next);
  }
}
