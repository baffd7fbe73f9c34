package dev.tidemark.internal.script;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.tidemark.internal.record.BadInput;
import dev.tidemark.internal.record.Limits;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.reader.UnicodeReader;

/**
 * A piece of a script that knows its line, and keeps values as typed: {@code 007} and {@code no}
 * are text.
 */
record YamlNode(Path file, Node node) {
  private static final Pattern NUMBER = Pattern.compile("-?(0|[1-9]\\d{0,99})(\\.\\d{1,99})?");
  private static final int MOST_VALUES = 100_000;

  static YamlNode read(Path file) {
    try (UnicodeReader reader = new UnicodeReader(Files.newInputStream(file))) {
      Node root = new Yaml(new LoaderOptions()).compose(reader);
      if (root == null) {
        throw new BadInput(file + ":1: the script is empty");
      }
      return new YamlNode(file, root);
    } catch (MarkedYAMLException e) {
      throw new BadInput(
          file + ":" + (e.getProblemMark().getLine() + 1) + ": not valid YAML: " + e.getProblem(),
          e);
    } catch (IOException | YAMLException e) {
      throw new BadInput(file + ": cannot be read as YAML: " + e.getMessage(), e);
    }
  }

  int line() {
    return node.getStartMark().getLine() + 1;
  }

  BadInput wrong(String problem) {
    return new BadInput(file + ":" + line() + ": " + problem);
  }

  boolean isText() {
    return node instanceof ScalarNode;
  }

  String text() {
    if (node instanceof ScalarNode scalar) {
      return scalar.getValue();
    }
    throw wrong("expected a single value here");
  }

  /** The items of a list; anything else is a list of one. */
  List<YamlNode> items() {
    return node instanceof SequenceNode list
        ? list.getValue().stream().map(item -> new YamlNode(file, item)).toList()
        : List.of(this);
  }

  Map<String, YamlNode> fields(Collection<String> known, String what) {
    return fields(
        known::contains,
        name -> "unknown " + what + " '" + name + "'; expected " + String.join(", ", known));
  }

  Map<String, YamlNode> fields() {
    return fields(name -> true, name -> name);
  }

  private Map<String, YamlNode> fields(Predicate<String> known, UnaryOperator<String> complaint) {
    if (!(node instanceof MappingNode mapping)) {
      throw wrong("expected name: value pairs here");
    }
    Map<String, YamlNode> fields = new LinkedHashMap<>();
    for (NodeTuple field : mapping.getValue()) {
      YamlNode name = new YamlNode(file, field.getKeyNode());
      if (!known.test(name.text())) {
        throw name.wrong(complaint.apply(name.text()));
      }
      if (fields.put(name.text(), new YamlNode(file, field.getValueNode())) != null) {
        throw name.wrong("'" + name.text() + "' is given twice");
      }
    }
    return fields;
  }

  JsonNode toJson() {
    return toJson(0, new AtomicInteger());
  }

  private JsonNode toJson(int depth, AtomicInteger values) {
    if (depth > Limits.JSON_DEPTH || values.incrementAndGet() > MOST_VALUES) {
      throw wrong("this value is too large, or contains itself");
    }
    JsonNodeFactory json = JsonNodeFactory.instance;
    if (node instanceof SequenceNode) {
      return json.arrayNode()
          .addAll(items().stream().map(item -> item.toJson(depth + 1, values)).toList());
    }
    if (!(node instanceof ScalarNode scalar)) {
      ObjectNode object = json.objectNode();
      fields().forEach((name, value) -> object.set(name, value.toJson(depth + 1, values)));
      return object;
    }
    String text = scalar.getValue();
    if (scalar.isPlain() && NUMBER.matcher(text).matches()) {
      return new DecimalNode(new BigDecimal(text));
    }
    if (scalar.isPlain() && text.matches("true|false")) {
      return json.booleanNode(text.equals("true"));
    }
    return scalar.isPlain() && text.matches("null|") ? json.nullNode() : json.textNode(text);
  }
}
