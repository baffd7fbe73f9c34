package dev.tidemark.ownjobs;

import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;

import dev.tidemark.cli.Scripts;
import dev.tidemark.fixtures.Outcome;
import dev.tidemark.fixtures.OwnJobs;
import dev.tidemark.io.Event;
import dev.tidemark.job.Job;
import dev.tidemark.job.JobContext;
import dev.tidemark.job.NamedInputs;
import dev.tidemark.job.Table;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.joda.time.Instant;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

public class NamedInputsTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  public static final class Ledger implements Job {
    record Line(String input, String account, Instant at, BigDecimal amount, String owner) {}

    private static final List<String> INPUTS = List.of("sales", "refunds", "fees");

    @Override
    public void inputs(NamedInputs inputs) {
      INPUTS.forEach(name -> inputs.stream(name).number("amount"));
      inputs.table("owners").key("id");
    }

    @Override
    public void define(JobContext job) {
      Table owners = job.table("owners");
      for (String input : INPUTS) {
        job.results(
            job.input(input),
            record -> {
              Event owner = owners.get(record.getKey());
              Event event = record.getValue();
              return new Line(
                  input,
                  event.key(),
                  event.time(),
                  event.number(),
                  owner == null ? null : owner.text("name"));
            });
      }
    }
  }

  private Path write(String name, String text) throws IOException {
    return Files.writeString(folder.getRoot().toPath().resolve(name), text);
  }

  @Test
  public void eachHasItsOwnFieldsAndFormatAndALineInTheSummary() throws IOException {
    String options =
        String.join(
            " ",
            "--key account --time at --zone +01:00",
            "--sales " + write("sales.csv", "account,at,amount\na,2024-05-01 10:00,5\na,never,1\n"),
            "--refunds " + write("refunds.txt", "b|01.05.24|1.000\nc|01.05.24|2\n"),
            "--refunds-columns who,day,sum --no-refunds-header --refunds-key who --refunds-time day --refunds-value sum",
            "--refunds-decimal comma --refunds-zone UTC --refunds-where who=b",
            "--fees "
                + write("fees.jsonl", "{\"account\":\"z\",\"at\":1714557600,\"amount\":0.5}\n"),
            "--owners " + write("owners.csv", "id;name\na;first\nb;Zo\u00eb\na;second\n"));
    Outcome run = OwnJobs.run(new Ledger(), options);
    assertEquals(
        List.of(
            "{\"input\":\"fees\",\"account\":\"z\",\"at\":\"2024-05-01T10:00:00Z\",\"amount\":0.5,\"owner\":null}",
            "{\"input\":\"refunds\",\"account\":\"b\",\"at\":\"2024-05-01T00:00:00Z\",\"amount\":1000,\"owner\":\"Zo\u00eb\"}",
            "{\"input\":\"sales\",\"account\":\"a\",\"at\":\"2024-05-01T09:00:00Z\",\"amount\":5,\"owner\":\"second\"}"),
        run.lines());
    assertThat(
        run.err(),
        containsString(
            "5 read = 3 used + 1 filtered + 1 rejected\n  --fees: 1 read\n  --refunds: 2 read, 1 filtered\n  --sales: 2 read, 1 rejected"));
    OwnJobs.run(new Ledger(), options.replaceFirst("--fees \\S+ ", ""))
        .failed(2, "--fees is needed");
    write("owners.csv", "id,name\na,first\n,nobody\n");
    OwnJobs.run(new Ledger(), options).failed(2, "has a bad row at line 3");
  }

  @Test
  public void aScriptSendsToEachByItsName() throws Exception {
    write("owners.csv", "id,name\na,first\n");
    Scripts.assertPasses(
        write(
            "ledger.yaml",
            """
            job: run %s --key account --time at --fees-key payer --owners owners.csv
            steps:
              - send: {account: a, at: 10, amount: 5}
                input: sales
              - send: {payer: b, at: 10, amount: 1}
                input: fees
              - expect:
                  results: [{input: sales, owner: first}, {input: fees, account: b}]
            """
                .formatted(Ledger.class.getName())));
  }

  @Test
  public void theAsOfJoinTakesATable() throws IOException {
    String job = "asof-join --key k --right-key id --time t --left %s --table %s --runner direct";
    Path left = write("left.csv", "k,t\na,2024-05-01\nb,2024-05-01\n");
    Path table = write("table.csv", "id,name\na,first\nc,unused\n");
    Outcome run = Outcome.of(job, left, table);
    assertEquals(
        List.of(
            "{\"key\":\"a\",\"left_time\":\"2024-05-01T00:00:00Z\",\"right_time\":null,\"left\":{\"k\":\"a\",\"t\":\"2024-05-01\"},\"right\":{\"id\":\"a\",\"name\":\"first\"}}"),
        run.lines());
    assertThat(run.err(), containsString("2 read = 1 used + 1 unmatched"));
    assertEquals(2, Outcome.of(job + " --outer left", left, table).lines().size());
    Outcome.of(job + " --right %s", left, table, left).failed(2, "not both");
  }
}
