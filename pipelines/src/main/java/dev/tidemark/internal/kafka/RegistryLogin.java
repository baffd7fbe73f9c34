package dev.tidemark.internal.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.URLEncoder;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLSocketFactory;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.security.ssl.DefaultSslEngineFactory;
import org.jspecify.annotations.Nullable;

/** How to connect and log in to a schema registry, by the settings of Confluent's client. */
final class RegistryLogin {
  static final String USER_INFO = "basic.auth.user.info";
  private static final String PREFIX = "schema.registry.";
  private static final String ISSUER = "bearer.auth.issuer.endpoint.url";
  private static final int TIMEOUT_MILLIS = 10_000;

  private final Map<String, String> settings = new HashMap<>();
  private final @Nullable SSLSocketFactory sockets;

  RegistryLogin(Map<String, String> properties) {
    // Without the prefix, the TLS settings are the broker's.
    properties.forEach(
        (name, value) -> {
          if (name.startsWith(PREFIX)) {
            settings.put(name.substring(PREFIX.length()), value);
          } else if (!name.startsWith("ssl.")) {
            settings.putIfAbsent(name, value);
          }
        });
    sockets = settings.keySet().stream().anyMatch(name -> name.startsWith("ssl.")) ? tls() : null;
  }

  private SSLSocketFactory tls() {
    try (DefaultSslEngineFactory factory = new DefaultSslEngineFactory()) {
      factory.configure(
          new AbstractConfig(new ConfigDef().withClientSslSupport(), settings, false).values());
      return factory.sslContext().getSocketFactory();
    } catch (KafkaException e) {
      throw new BadInput("the settings " + PREFIX + "ssl.* cannot be used: " + e.getMessage());
    }
  }

  long number(String name, long otherwise) {
    try {
      return settings.containsKey(name) ? Long.parseLong(settings.get(name).strip()) : otherwise;
    } catch (NumberFormatException e) {
      throw new BadInput(name + " must be a whole number", e);
    }
  }

  HttpURLConnection open(String url) throws IOException {
    HttpURLConnection connection = connect(url);
    String token =
        settings.containsKey(ISSUER)
            ? tokenFrom(settings.get(ISSUER))
            : settings.get("bearer.auth.token");
    String userInfo = userInfo();
    if (token != null) {
      connection.setRequestProperty("Authorization", "Bearer " + token);
    } else if (userInfo != null) {
      connection.setRequestProperty("Authorization", basic(userInfo));
    }
    Map.of(
            "bearer.auth.logical.cluster",
            "target-sr-cluster",
            "bearer.auth.identity.pool.id",
            "Confluent-Identity-Pool-Id")
        .forEach(
            (setting, header) ->
                Optional.ofNullable(settings.get(setting))
                    .ifPresent(value -> connection.setRequestProperty(header, value)));
    return connection;
  }

  private @Nullable String userInfo() {
    if (!"SASL_INHERIT".equals(settings.get("basic.auth.credentials.source"))) {
      return settings.get(USER_INFO);
    }
    String login = settings.getOrDefault("sasl.jaas.config", "");
    return Stream.of("username", "password")
        .map(part -> Pattern.compile(part + "\\s*=\\s*([\"'])(.*?)\\1").matcher(login))
        .map(found -> found.find() ? found.group(2) : "")
        .collect(Collectors.joining(":"));
  }

  private HttpURLConnection connect(String url) throws IOException {
    HttpURLConnection connection = (HttpURLConnection) URI.create(url).toURL().openConnection();
    connection.setConnectTimeout(TIMEOUT_MILLIS);
    connection.setReadTimeout(TIMEOUT_MILLIS);
    connection.setInstanceFollowRedirects(false);
    if (sockets != null && connection instanceof HttpsURLConnection secure) {
      secure.setSSLSocketFactory(sockets);
      if ("".equals(settings.get("ssl.endpoint.identification.algorithm"))) {
        secure.setHostnameVerifier((host, session) -> host.equals(secure.getURL().getHost()));
      }
    }
    return connection;
  }

  /** Schemas are looked up rarely, so a token is not worth keeping. */
  private String tokenFrom(String issuer) throws IOException {
    if (!issuer.matches("https?://.+")) {
      throw new BadInput(ISSUER + " must start with http:// or https://");
    }
    HttpURLConnection connection = connect(issuer);
    connection.setRequestProperty(
        "Authorization",
        basic(
            settings.get("bearer.auth.client.id")
                + ":"
                + settings.get("bearer.auth.client.secret")));
    connection.setDoOutput(true);
    String scope = settings.get("bearer.auth.scope");
    try (OutputStream form = connection.getOutputStream()) {
      form.write(
          ("grant_type=client_credentials"
                  + (scope == null ? "" : "&scope=" + URLEncoder.encode(scope, UTF_8)))
              .getBytes(UTF_8));
    }
    try (InputStream answer = connection.getInputStream()) {
      return new ObjectMapper().readTree(answer).path("access_token").asText();
    }
  }

  private static String basic(String userInfo) {
    return "Basic " + Base64.getEncoder().encodeToString(userInfo.getBytes(UTF_8));
  }
}
