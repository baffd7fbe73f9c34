package dev.tidemark.internal.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Looks schemas up through a registry's REST interface. A registry that does not answer fails the
 * job: rejecting records meanwhile would make the answer depend on the outage.
 */
final class SchemaRegistry {
  private static final String USER_INFO = RegistryLogin.USER_INFO;
  private static final int SCHEMA_NOT_FOUND = 40403;
  private static final Set<Integer> PASSING = Set.of(408, 429, 500, 502, 503, 504);
  private static final Pattern CONTEXT = Pattern.compile("^:\\.[^:]*:");
  private static final ObjectMapper JSON = new ObjectMapper();

  /** A schema's type, and its text after those of the schemas that it refers to. */
  record Registered(String type, List<String> texts) {}

  private final List<String> urls;
  private final RegistryLogin login;

  /** An answer that asking again would not change. */
  private static final class Refused extends IOException {
    private static final long serialVersionUID = 1;

    Refused(String message) {
      super(message);
    }
  }

  SchemaRegistry(Map<String, String> properties) {
    urls =
        Arrays.stream(properties.getOrDefault(KafkaSettings.SCHEMA_REGISTRY, "").split(",", -1))
            .map(url -> url.strip().replaceFirst("/+$", ""))
            .toList();
    if (!urls.stream().allMatch(url -> url.matches("https?://[^@?#\\s]+"))) {
      throw new BadInput(
          "--schema-registry takes http://HOST:PORT or https://HOST:PORT; credentials go in --kafka-config, as "
              + USER_INFO);
    }
    login = new RegistryLogin(properties);
  }

  /**
   * Takes a number, or the GUID of a header. By the subject, the registry finds an id in another
   * context.
   */
  Optional<Registered> find(Object id, String subject) {
    JsonNode schema =
        get(
            id instanceof UUID
                ? "/schemas/guids/" + id
                : "/schemas/ids/" + id + "?subject=" + encoded(subject));
    if (!schema.has("schema")) {
      return Optional.empty();
    }
    List<String> texts = new ArrayList<>();
    collect(schema, new HashSet<>(), texts);
    return Optional.of(new Registered(schema.path("schemaType").asText("AVRO"), texts));
  }

  private void collect(JsonNode schema, Set<String> visited, List<String> texts) {
    Matcher context = CONTEXT.matcher(schema.path("subject").asText());
    String prefix = context.find() ? context.group() : "";
    for (JsonNode reference : schema.path("references")) {
      String subject = reference.path("subject").asText();
      String path =
          "/subjects/"
              + encoded(subject.startsWith(":.") ? subject : prefix + subject)
              + "/versions/"
              + reference.path("version").asInt()
              + "?deleted=true";
      if (visited.add(path)) {
        collect(get(path), visited, texts);
      }
    }
    texts.add(schema.path("schema").asText());
  }

  private static String encoded(String subject) {
    return URLEncoder.encode(subject, UTF_8).replace("+", "%20");
  }

  private JsonNode get(String path) {
    long wait = login.number("retries.wait.ms", 1000);
    for (long left = login.number("max.retries", 3); ; left--) {
      List<String> failures = new ArrayList<>();
      boolean mayPass = false;
      for (String url : urls) {
        try {
          return request(url + path);
        } catch (com.fasterxml.jackson.core.JacksonException e) {
          failures.add(url + path + ": the answer is not JSON");
        } catch (IOException e) {
          failures.add(url + path + ": " + e.getMessage());
          mayPass |= !(e instanceof Refused || e instanceof javax.net.ssl.SSLHandshakeException);
        }
      }
      if (!mayPass || left <= 0 || Thread.currentThread().isInterrupted()) {
        throw new BadInput(
            "cannot get a schema from the registry at " + String.join("; ", failures));
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(wait));
      wait = Math.min(2 * wait, login.number("retries.max.wait.ms", 20_000));
    }
  }

  private JsonNode request(String url) throws IOException {
    HttpURLConnection connection = login.open(url);
    connection.setRequestProperty(
        "Accept", "application/vnd.schemaregistry.v1+json, application/json");

    int status = connection.getResponseCode();
    try (InputStream body =
        status == HttpURLConnection.HTTP_OK
            ? connection.getInputStream()
            : connection.getErrorStream()) {
      if (body != null
          && (status == HttpURLConnection.HTTP_OK || status == HttpURLConnection.HTTP_NOT_FOUND)) {
        JsonNode answer = JSON.readTree(body);
        if (answer.has("schema") || answer.path("error_code").asInt() == SCHEMA_NOT_FOUND) {
          return answer;
        }
      }
    }
    if (PASSING.contains(status)) {
      throw new IOException("status " + status + " and no schema");
    }
    throw new Refused(
        "status "
            + status
            + (status == HttpURLConnection.HTTP_UNAUTHORIZED
                ? "; set " + USER_INFO + " in --kafka-config, or the bearer.auth settings"
                : " and no schema"));
  }
}
