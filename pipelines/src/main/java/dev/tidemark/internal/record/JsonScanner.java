package dev.tidemark.internal.record;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Checks a JSON object in UTF-8, and decodes only what some {@link FieldPaths} want of it. Jackson
 * spends more on setting up a parser than this does on most records, so it only words the errors.
 */
public final class JsonScanner {
  private static final int END = -1;
  private static final byte[] TRUE = "true".getBytes(UTF_8);
  private static final byte[] FALSE = "false".getBytes(UTF_8);
  private static final byte[] NULL = "null".getBytes(UTF_8);
  private static final String ESCAPES = "\"\\/bfnrt";
  private static final String ESCAPED = "\"\\/\b\f\n\r\t";

  /** What Python and others write for the numbers that JSON lacks. */
  private static final List<String> NON_NUMBERS =
      List.of("NaN", "Infinity", "-Infinity", "+Infinity", "-INF", "+INF");

  /** A member of the objects at one path. Records mostly repeat their members' order. */
  private static final class Member {
    final String name;

    /** As it was typed, with its quotes. */
    final byte[] typed;

    final FieldPaths.Step step;
    final Value.Utf8 view = newView();
    final Map<String, Member> members = new HashMap<>();
    @Nullable Member likelyFirst;
    @Nullable Member likelyNext;

    Member(String name, byte[] typed, FieldPaths.Step step) {
      this.name = name;
      this.typed = typed;
      this.step = step;
    }
  }

  private final FieldPaths paths;
  private final Member root;
  private byte[] json = {};
  private int start;
  private int end;
  private int at;
  private boolean compact;
  private boolean hasEscapes;

  public JsonScanner(FieldPaths paths) {
    this.paths = paths;
    root = new Member("", json, paths.root);
  }

  /** Moves to a record; false if it is blank. Throws {@link Unreadable}. */
  public boolean scan(byte[] bytes, int from, int to) {
    json = bytes;
    start = from;
    end = to;
    at = from;
    compact = true;
    paths.nextRecord();
    if (peek() == END) {
      return false;
    }
    scanObject(root, 1);
    check(peek() == END);
    return true;
  }

  /** Whether the record is strict JSON with no white space between its tokens. */
  public boolean isCompact() {
    return compact;
  }

  private void scanObject(Member parent, int depth) {
    Member previous = null;
    for (boolean more = open('{', '}', depth); more; more = hasNext('}')) {
      check(peek() == '"');
      Member member = previous == null ? parent.likelyFirst : previous.likelyNext;
      if (member == null || !skip(member.typed)) {
        member = lookUpMember(parent);
        if (previous == null) {
          parent.likelyFirst = member;
        } else {
          previous.likelyNext = member;
        }
      }
      previous = member;
      expect(':');
      if (!member.step.isWanted()) {
        skipValue(depth);
      } else if (!member.step.isField() && peek() == '{') {
        scanObject(member, depth + 1);
      } else {
        member.step.take(node(depth, member.view), member.name);
      }
    }
  }

  private Member lookUpMember(Member parent) {
    int from = at;
    String name = string(newView()).text();
    Member member = parent.members.get(name);
    if (member == null) {
      if (parent.members.size() == FieldPaths.MOST_REMEMBERED_NAMES) {
        parent.members.clear();
        parent.likelyFirst = null;
      }
      member = new Member(name, Arrays.copyOfRange(json, from, at), parent.step.follow(name));
      parent.members.put(name, member);
    }
    return member;
  }

  private void skipValue(int depth) {
    int first = peek();
    if (first == '"') {
      skipString();
    } else if (first == '{') {
      for (boolean more = open('{', '}', depth + 1); more; more = hasNext('}')) {
        check(peek() == '"');
        skipString();
        expect(':');
        skipValue(depth + 1);
      }
    } else if (first == '[') {
      for (boolean more = open('[', ']', depth + 1); more; more = hasNext(']')) {
        skipValue(depth + 1);
      }
    } else if (!skipNumber()) {
      var unused = word();
    }
  }

  private static Value.Utf8 newView() {
    return new Value.Utf8(NULL, 0, 0, false);
  }

  private Value node(int depth, Value.Utf8 view) {
    int first = peek();
    if (first == '"') {
      return string(view);
    }
    if (first == '{' || first == '[') {
      return first == '{' ? struct(depth + 1) : array(depth + 1);
    }
    int from = at;
    return skipNumber() ? view.moveTo(json, from, at, true) : word();
  }

  private Value struct(int depth) {
    List<String> names = new ArrayList<>();
    List<Value> members = new ArrayList<>();
    for (boolean more = open('{', '}', depth); more; more = hasNext('}')) {
      check(peek() == '"');
      names.add(string(newView()).text());
      expect(':');
      members.add(node(depth, newView()));
    }
    return new Value.Struct(names, members);
  }

  private Value array(int depth) {
    List<Value> elements = new ArrayList<>();
    for (boolean more = open('[', ']', depth); more; more = hasNext(']')) {
      elements.add(node(depth, newView()));
    }
    return new Value.Array(elements);
  }

  /** Enters an object or array, and says whether it has anything in it. */
  private boolean open(char opening, char closing, int depth) {
    check(depth <= Limits.JSON_DEPTH);
    expect(opening);
    boolean empty = peek() == closing;
    at += empty ? 1 : 0;
    return !empty;
  }

  private boolean hasNext(char closing) {
    int next = peek();
    check(next == ',' || next == closing);
    at++;
    return next == ',';
  }

  private Value string(Value.Utf8 view) {
    int from = at + 1;
    skipString();
    return hasEscapes
        ? new Value.Text(unescape(from, at - 1), false)
        : view.moveTo(json, from, at - 1, false);
  }

  private void skipString() {
    hasEscapes = false;
    int stop = Words.indexOfEscape(json, at + 1, end);
    while (stop == end || json[stop] != '"') {
      check(stop + 1 < end && json[stop] == '\\');
      hasEscapes = true;
      stop = Words.indexOfEscape(json, afterEscape(stop + 1), end);
    }
    at = stop + 1;
  }

  private int afterEscape(int letter) {
    if (json[letter] != 'u') {
      check(ESCAPES.indexOf(json[letter]) >= 0);
      return letter + 1;
    }
    check(letter + 4 < end);
    for (int i = 1; i <= 4; i++) {
      check(HexFormat.isHexDigit(json[letter + i]));
    }
    return letter + 5;
  }

  private String unescape(int from, int to) {
    String typed = new String(json, from, to - from, UTF_8);
    StringBuilder text = new StringBuilder(typed.length());
    int done = 0;
    for (int mark = typed.indexOf('\\'); mark >= 0; mark = typed.indexOf('\\', done)) {
      char letter = typed.charAt(mark + 1);
      text.append(typed, done, mark);
      done = mark + (letter == 'u' ? 6 : 2);
      text.append(
          letter == 'u'
              ? (char) HexFormat.fromHexDigits(typed, mark + 2, done)
              : ESCAPED.charAt(ESCAPES.indexOf(letter)));
    }
    return text.append(typed, done, typed.length()).toString();
  }

  /** False, without moving, if no number starts here. */
  private boolean skipNumber() {
    int first = at < end && json[at] == '-' ? at + 1 : at;
    int after = afterDigits(first);
    if (after == first) {
      return false;
    }
    check(json[first] != '0' || after == first + 1);
    int digits = after - first;
    if (after < end && json[after] == '.') {
      first = after + 1;
      after = afterDigits(first);
      check(after > first);
      digits += after - first;
    }
    if (after < end && (json[after] == 'e' || json[after] == 'E')) {
      boolean signed = after + 1 < end && (json[after + 1] == '-' || json[after + 1] == '+');
      first = after + (signed ? 2 : 1);
      after = afterDigits(first);
      check(after > first);
      digits += after - first;
    }
    check(digits <= Limits.NUMBER_LENGTH);
    at = after;
    return true;
  }

  private int afterDigits(int from) {
    int next = from;
    while (next < end && json[next] >= '0' && json[next] <= '9') {
      next++;
    }
    return next;
  }

  private Value word() {
    if (skip(NULL)) {
      return Value.Literal.NULL;
    }
    if (skip(TRUE)) {
      return Value.Literal.TRUE;
    }
    if (skip(FALSE)) {
      return Value.Literal.FALSE;
    }
    compact = false;
    for (String word : NON_NUMBERS) {
      if (skip(word.getBytes(UTF_8))) {
        return new Value.Text(word, true);
      }
    }
    throw invalid();
  }

  private boolean skip(byte[] expected) {
    int after = at + expected.length;
    boolean found = after <= end && Arrays.equals(json, at, after, expected, 0, expected.length);
    at = found ? after : at;
    return found;
  }

  private void expect(char sign) {
    check(peek() == sign);
    at++;
  }

  /** Moves to the next byte that is not white space, and gives it. */
  private int peek() {
    return at < end && json[at] > ' ' ? json[at] : peekPastSpace();
  }

  private int peekPastSpace() {
    for (; at < end; at++) {
      byte next = json[at];
      if (next != ' ' && next != '\t' && next != '\n' && next != '\r') {
        return next & 0xFF;
      }
      compact = false;
    }
    return END;
  }

  private void check(boolean valid) {
    if (!valid) {
      throw invalid();
    }
  }

  private Unreadable invalid() {
    return Json.whyNoObject(Arrays.copyOfRange(json, start, end));
  }
}
