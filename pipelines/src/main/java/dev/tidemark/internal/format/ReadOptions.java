package dev.tidemark.internal.format;

import dev.tidemark.internal.record.spelling.Conventions;
import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said about the form of an input. Whatever is null is found out from the
 * content.
 *
 * @param comment how the lines start that are to be skipped
 * @param nulls the values that stand for no value
 * @param pattern a regular expression whose named groups are the fields of a line
 * @param records the path of the array that holds the records in a JSON document
 * @param member a glob for the files to read in an archive
 * @param side the side of a job whose late records are read, if it has two
 */
public record ReadOptions(
    @Nullable String encoding,
    @Nullable Character delimiter,
    @Nullable Boolean header,
    int skipLines,
    List<String> columns,
    Conventions conventions,
    Quoting quoting,
    @Nullable String comment,
    List<String> nulls,
    @Nullable String pattern,
    @Nullable String records,
    @Nullable String member,
    @Nullable String side)
    implements Serializable {
  public static final ReadOptions DETECT =
      new ReadOptions(null, null, null, 0, List.of(), Conventions.DETECT);

  public ReadOptions(
      @Nullable String encoding,
      @Nullable Character delimiter,
      @Nullable Boolean header,
      int skipLines,
      List<String> columns,
      Conventions conventions) {
    this(
        encoding,
        delimiter,
        header,
        skipLines,
        columns,
        conventions,
        Quoting.DETECT,
        null,
        List.of(),
        null,
        null,
        null);
  }

  public ReadOptions(
      @Nullable String encoding,
      @Nullable Character delimiter,
      @Nullable Boolean header,
      int skipLines,
      List<String> columns,
      Conventions conventions,
      Quoting quoting,
      @Nullable String comment,
      List<String> nulls,
      @Nullable String pattern,
      @Nullable String records,
      @Nullable String member) {
    this(
        encoding,
        delimiter,
        header,
        skipLines,
        columns,
        conventions,
        quoting,
        comment,
        nulls,
        pattern,
        records,
        member,
        null);
  }

  public ReadOptions with(Conventions newConventions) {
    return with(newConventions, side);
  }

  public ReadOptions with(Conventions newConventions, @Nullable String newSide) {
    return new ReadOptions(
        encoding,
        delimiter,
        header,
        skipLines,
        columns,
        newConventions,
        quoting,
        comment,
        nulls,
        pattern,
        records,
        member,
        newSide);
  }

  /** For a row that stands alone, with no header and no lines above it. */
  public ReadOptions forOneRow() {
    return new ReadOptions(
        null,
        delimiter,
        header == null ? null : Boolean.FALSE,
        0,
        columns,
        conventions,
        quoting,
        null,
        nulls,
        pattern,
        null,
        null);
  }

  public boolean wantsColumns(Selection selection) {
    List<Selection.Field> telling =
        selection.time() == null ? selection.key() : selection.time().parts();
    return delimiter != null
        || header != null
        || !columns.isEmpty()
        || telling.stream().anyMatch(Selection.Field::isColumnNumber);
  }
}
