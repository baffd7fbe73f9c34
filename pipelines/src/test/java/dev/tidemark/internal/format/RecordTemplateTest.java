package dev.tidemark.internal.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.greaterThan;
import static org.junit.Assert.assertArrayEquals;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import dev.tidemark.internal.codec.ByteReader;
import dev.tidemark.internal.codec.ByteWriter;
import dev.tidemark.internal.format.parse.MessageParser;
import dev.tidemark.internal.record.RecordText;
import dev.tidemark.internal.record.Unreadable;
import dev.tidemark.internal.record.Value;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.Test;

/** A record is the same behind the shuffle, whether a template or its coder has written it. */
public class RecordTemplateTest {
  private final Random random = new Random(1);

  private static final class AsItIs implements ParsedRecord.Wrapper<ParsedRecord> {
    @Override
    public ParsedRecord wrap(ParsedRecord record) {
      return record;
    }

    @Override
    public ParsedRecord unwrap(ParsedRecord record) {
      return record;
    }
  }

  private ParsedRecord parseOrNull(MessageParser parser, String row) {
    try {
      return parser
          .parse(new Frame(row.getBytes(UTF_8), 0, null), random.nextLong() >> 2, 0)
          .event();
    } catch (Unreadable e) {
      return null;
    }
  }

  @Test
  public void aRecordComesBackFromAnyTemplateThatItFits() {
    List<RecordTemplate<ParsedRecord>> templates = new ArrayList<>();
    int fitted = 0;
    for (int topic = 0; topic < 60; topic++) {
      MessageParser parser = new MessageParser(ReadOptions.DETECT, Rows.selection(random));
      for (int message = 0; message < 200; message++) {
        String row = Rows.row(random, ",;\t|".charAt(topic % 4), Rows.DAMAGE);
        ParsedRecord record =
            parseOrNull(parser, random.nextBoolean() ? row : row.replace(".123", ".123456"));
        if (record == null) {
          continue;
        }
        templates.add(RecordTemplate.of(record, new AsItIs()));
        assertTrue(templates.get(templates.size() - 1).fits(record));
        for (int tries = 0; tries < 4; tries++) {
          RecordTemplate<ParsedRecord> template = templates.get(random.nextInt(templates.size()));
          if (template.fits(record)) {
            assertSurvives(template, record);
            fitted++;
          }
        }
      }
    }
    assertThat(fitted, greaterThan(2000));
  }

  private void assertSurvives(RecordTemplate<ParsedRecord> template, ParsedRecord record) {
    long time = random.nextBoolean() ? record.time() : random.nextLong();
    long watermark = random.nextBoolean() ? record.arrivalWatermark() : Long.MIN_VALUE;
    ByteWriter out = new ByteWriter();
    template.save(out);
    template.write(record, time, watermark, out);
    ByteReader in = new ByteReader(out.toByteArray());
    RecordTemplate<ParsedRecord> saved = RecordTemplate.read(in, new AsItIs());
    int start = in.position();
    byte[] encoded = ByteWriter.encode(ParsedRecord.coder(), record);
    assertEquals(RecordBytes.nanosOf(new ByteReader(encoded), time), saved.nanosOf(in));
    ParsedRecord decoded = ByteReader.decode(ParsedRecord.coder(), encoded);
    assertArrayEquals(record.original().json(), decoded.original().json());
    for (ParsedRecord back : List.of(saved.read(in.seek(start), time, watermark), decoded)) {
      assertEquals(record, back);
      for (String name : List.of("v", "V", "k")) {
        assertEquals(textOf(record.field(name)), textOf(back.field(name)));
      }
      // Ties are broken by these bytes, up to where an original may follow.
      assertEquals(withoutOriginal(record), withoutOriginal(back));
    }
  }

  private static String textOf(Value value) {
    return value == null ? null : value.text();
  }

  private static String withoutOriginal(ParsedRecord record) {
    RecordText whole = record.whole;
    record.whole = record.hasOnlyDeclared() ? null : whole;
    String bytes = Rows.bytesOf(record);
    record.whole = whole;
    return bytes;
  }
}
