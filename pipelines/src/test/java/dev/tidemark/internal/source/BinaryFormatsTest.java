package dev.tidemark.internal.source;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.anyOf;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.greaterThan;
import static org.junit.Assert.assertEquals;

import dev.tidemark.internal.record.BadInput;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.file.CodecFactory;
import org.apache.avro.file.DataFileWriter;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.generic.GenericRecordBuilder;
import org.junit.Rule;
import org.junit.Test;

/** Reads what other programs wrote: Avro's own writer, and the files that make.sql describes. */
public class BinaryFormatsTest {
  private static final int ROWS = 2100;
  private static final List<String> MANY =
      IntStream.range(0, ROWS)
          .mapToObj(i -> "k" + i % 3 + " " + java.time.Instant.ofEpochSecond(1714557600 + i))
          .toList();
  private static final Schema SCHEMA =
      new Schema.Parser()
          .parse(
              """
      {"type": "record", "name": "Sale", "fields": [
        {"name": "k", "type": ["null", "string"]},
        {"name": "t", "type": {"type": "long", "logicalType": "timestamp-micros"}},
        {"name": "v", "type": {"type": "bytes", "logicalType": "decimal", "precision": 5, "scale": 2}},
        {"name": "wall", "type": {"type": "long", "logicalType": "local-timestamp-millis"}},
        {"name": "day", "type": {"type": "int", "logicalType": "date"}},
        {"name": "more", "type": {"type": "map", "values": {"type": "array", "items": "float"}}}]}
      """);

  @Rule public final TestFiles files = new TestFiles();

  private static byte[] parquet(String name) throws IOException {
    try (InputStream in =
        BinaryFormatsTest.class.getResourceAsStream("/parquet/" + name + ".parquet")) {
      return in.readAllBytes();
    }
  }

  private static byte[] avro(String codec, int rows, int floats) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (DataFileWriter<GenericRecord> out =
        new DataFileWriter<GenericRecord>(new GenericDatumWriter<>(SCHEMA))) {
      out.setCodec(CodecFactory.fromString(codec))
          .setSyncInterval(20_000)
          .create(SCHEMA, bytes, new byte[16]);
      for (int i = 0; i < rows; i++) {
        out.append(
            new GenericRecordBuilder(SCHEMA)
                .set("k", "k" + i % 3)
                .set("t", (1714557600L + i) * 1_000_000)
                .set("v", ByteBuffer.wrap(BigInteger.valueOf(-1250).toByteArray()))
                .set("wall", 1714557600000L)
                .set("day", 19782)
                .set("more", Map.of("x", Collections.nCopies(i == 0 ? floats : 1, 0.1f)))
                .build());
      }
    }
    return bytes.toByteArray();
  }

  @Test
  public void parquetTypes() throws IOException {
    Reading reading = files.read(parquet("typed"), "--key", "person.name");
    assertEquals(List.of("ann 2024-05-01T10:00:00Z"), reading.keysAndTimes());
    assertEquals(
        """
        {"k":"Zoë","t":"2024-05-01T10:00:00.000123Z","v":-12.50,"wall":"2024-05-01T10:00:00",\
        "fine":"1969-12-31T23:59:59.999999999","day":"2024-02-29","clock":"10:00:00",\
        "wide":12345678901234567890.123,"big":18446744073709551615,"small":0.1,"nan":"NaN","flag":true,\
        "missing":null,"raw":"/wA=","id":"00000000-0000-0001-0000-000000000002",\
        "person":{"name":"ann","tags":["a",null]},"items":[{"n":1},{"n":2}],"none":[],"counts":{"x":1}}\
        """,
        reading.records().get(0));
    assertEquals(
        List.of("Zoë 2024-05-01T08:00:00Z"),
        files.read(parquet("typed"), "--time", "wall", "--zone", "Europe/Paris").keysAndTimes());
  }

  @Test
  public void parquetCodecsAndPages() throws IOException {
    for (String codec : List.of("uncompressed", "snappy", "gzip", "zstd", "lz4")) {
      assertEquals(codec, MANY, files.read(parquet(codec)).keysAndTimes());
    }
    assertEquals(
        List.of(
            "a 2024-05-01T10:00:00Z",
            "a 2024-05-01T10:00:01.500Z",
            "record 2: the field for --time is empty"),
        files.read(parquet("second-version-pages")).keysAndTimes());
  }

  @Test
  public void avroTypesAndCodecs() throws IOException {
    assertEquals(
        List.of(
            "{\"k\":\"k0\",\"t\":\"2024-05-01T10:00:00Z\",\"v\":-12.50,\"wall\":\"2024-05-01T10:00:00\",\"day\":\"2024-02-29\",\"more\":{\"x\":[0.1,0.1]}}"),
        files.read(avro("null", 1, 2)).records());
    for (String codec : List.of("null", "deflate", "snappy", "bzip2", "zstandard", "xz")) {
      assertEquals(codec, MANY, files.read(avro(codec, ROWS, 1)).keysAndTimes());
    }
  }

  @Test
  public void damageIsReportedAndCostsNoMoreThanItsBatch() throws IOException {
    byte[] avro = avro("deflate", ROWS, 1);
    List<String> cut = files.read(Arrays.copyOf(avro, avro.length - 40)).keysAndTimes();
    assertEquals(MANY.subList(0, cut.size() - 1), cut.subList(0, cut.size() - 1));
    assertThat(cut.size(), greaterThan(ROWS / 2));
    assertThat(cut.get(cut.size() - 1), containsString("cut off"));
    assertEquals(
        List.of(MANY.get(1), "record 1: the record is longer than the limit of 4 MiB"),
        files.read(avro("deflate", 2, 1_100_000)).keysAndTimes());

    byte[] parquet = parquet("gzip");
    assertThat(
        files.refusal(Arrays.copyOf(parquet, parquet.length - 1)), containsString("cut off"));
    Arrays.fill(parquet, 20, 40, (byte) 0);
    List<String> rest = files.read(parquet).keysAndTimes();
    assertEquals(MANY.subList(2048, ROWS), rest.subList(0, rest.size() - 1));
    assertThat(rest.get(rest.size() - 1), containsString("2047 further record(s)"));
  }

  @Test(timeout = 120_000)
  public void noDamageEndsInACrashOrInSilence() throws IOException {
    List<byte[]> samples = List.of(parquet("typed"), avro("null", 3, 2), avro("snappy", 3, 2));
    for (int seed = 0; seed < 150 * Integer.getInteger("tidemark.seeds", 1); seed++) {
      Random random = new Random(seed);
      byte[] bytes = samples.get(seed % 3).clone();
      bytes[4 + random.nextInt(bytes.length - 4)] = (byte) random.nextInt(256);
      try {
        Reading reading = files.read(bytes);
        assertThat("seed " + seed, reading.keysAndTimes().size(), greaterThan(0));
      } catch (BadInput e) {
        assertThat(
            "seed " + seed,
            e.getMessage(),
            anyOf(
                containsString("damaged"),
                containsString("no field"),
                containsString("limit"),
                containsString("codec")));
      }
    }
  }
}
