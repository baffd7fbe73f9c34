package dev.tidemark.internal.source;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.hamcrest.Matchers.hasItem;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import dev.tidemark.internal.format.ParsedRecord;
import dev.tidemark.internal.format.ReadOptions;
import dev.tidemark.internal.format.Selection;
import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** What a folder says about its files, and what they say about each other. */
public class FoldersTest {
  private static final String CSV = "k,t,v\na,1714557600,1\n";

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private void write(String name, String text) throws IOException {
    Path file = folder.getRoot().toPath().resolve(name);
    Files.createDirectories(file.getParent());
    Files.writeString(file, text);
  }

  private Reading read(String address, String... where) throws IOException {
    Selection fields = Reading.FIELDS;
    Selection selection =
        new Selection(
            fields.key(),
            fields.time(),
            fields.value(),
            true,
            null,
            Stream.of(where).map(Selection.Where::parse).toList(),
            List.of());
    return Reading.of(
        new FileInput(
            FileFinder.find(folder.getRoot() + "/" + address),
            Reading.spec(selection, ReadOptions.DETECT, false)));
  }

  private String refusal(String address, String... where) {
    return assertThrows(BadInput.class, () -> read(address, where)).getMessage();
  }

  @Test
  public void tablesAreRefusedButTheirFilesCanBeNamed() throws IOException {
    write("Delta/_delta_log/0.json", "");
    write("Hudi/.hoodie/hoodie.properties", "");
    write("Iceberg/metadata/v1.metadata.json", "");
    for (String part : List.of("snapshot", "manifest", "schema")) {
      write("Paimon/" + part + "/0", "");
    }
    for (String table : List.of("Delta", "Hudi", "Iceberg", "Paimon")) {
      write(table + "/data/0.parquet", CSV);
      for (String address : List.of(table, table + "/data", table + "/data/*")) {
        assertThat(refusal(address), containsString("table of " + table));
      }
      assertEquals(1, read(table + "/data/0.parquet").events().size());
    }
  }

  @Test
  public void foldersNameFields() throws IOException {
    write("in/k=a%2Fb+c/day=1/0.csv", "t,v\n1714557600,1\n");
    write("in/k=b/day=2/0.json", "{\"t\":1714557600,\"v\":2}\n");
    write("in/k=c/day=2/0.csv", CSV);
    write("in/k=__HIVE_DEFAULT_PARTITION__/day=2/0.csv", "t,v\n1714557600,1\n");
    Reading all = read("in");
    assertEquals(List.of("a/b+c", "b", "a"), all.events().stream().map(ParsedRecord::key).toList());
    assertEquals("{\"t\":1714557600,\"v\":2,\"k\":\"b\",\"day\":\"2\"}", all.records().get(1));
    assertEquals(
        "{\"k\":\"a\",\"t\":\"1714557600\",\"v\":\"1\",\"day\":\"2\"}", all.records().get(2));
    assertEquals(1, all.rejected().size());
    assertEquals(1, read("in", "day<2").events().size());
  }

  @Test
  public void aFileMayBeOlderThanAColumn() throws IOException {
    write("in/1.csv", "k,t\nold,1714557600\n");
    write("in/2.csv", CSV);
    write("in/3.csv", "k,t,v,kind\nb,1714557600,1,test\nc,1714557600,1,sale\n");
    write("in/4.csv", "");
    Reading reading = read("in", "kind!=test");
    assertEquals(List.of("c", "a"), reading.events().stream().map(ParsedRecord::key).toList());
    assertEquals("old,1714557600", reading.rejected().get(0).raw());
    assertThat(reading.notes(), hasItem(containsString("2.csv: it has no field 'kind'")));
    assertThat(refusal("in", "knd!=test"), containsString("no field"));
    write("in/5.csv", "name,t,v\nx,1714557600,1\n");
    assertThat(refusal("in"), containsString("5.csv: no field 'k'"));
  }

  @Test
  public void aPageMayBeEmpty() throws IOException {
    write("in/1.json", "{\"total\":0,\"items\":[]}");
    assertThat(refusal("in"), containsString("no field"));
    write("in/2.json", "{\"items\":[{\"k\":\"a\",\"t\":1714557600,\"v\":1}]}");
    assertEquals(List.of("a 2024-05-01T10:00:00Z"), read("in").keysAndTimes());
    write("in/3.json", "{\"error\":\"try later\"}");
    assertThat(refusal("in"), containsString("3.json"));
  }
}
