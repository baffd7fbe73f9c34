package dev.tidemark.internal.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.hamcrest.MatcherAssert.assertThat;
import static org.hamcrest.Matchers.containsString;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.tidemark.internal.record.BadInput;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.After;
import org.junit.Before;
import org.junit.BeforeClass;
import org.junit.ClassRule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** What Confluent's client does, against a stand-in registry with TLS and an OAuth issuer. */
public class FramedValuesTest {
  private static final String SECRET = "changeit";
  private static final byte[] SEVEN = {14};

  @ClassRule public static final TemporaryFolder FOLDER = new TemporaryFolder();
  private static Path keys;

  private final Map<String, Map<String, ?>> answers = new HashMap<>();
  private final Map<String, String> settings = new HashMap<>();
  private final AtomicInteger outages = new AtomicInteger();
  private HttpsServer registry;

  @BeforeClass
  public static void makeCertificate() throws Exception {
    keys = FOLDER.getRoot().toPath().resolve("keys.p12");
    String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
    assertEquals(
        0,
        new ProcessBuilder(
                keytool,
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=registry",
                "-ext",
                "san=ip:127.0.0.1",
                "-keystore",
                keys.toString(),
                "-storepass",
                SECRET)
            .start()
            .waitFor());
  }

  @Before
  public void start() throws Exception {
    KeyManagerFactory own = KeyManagerFactory.getInstance("SunX509");
    own.init(KeyStore.getInstance(keys.toFile(), SECRET.toCharArray()), SECRET.toCharArray());
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(own.getKeyManagers(), null, null);
    registry = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    registry.setHttpsConfigurator(new HttpsConfigurator(tls));
    registry.createContext("/", this::answer);
    registry.start();
    settings.putAll(
        Map.of(
            "schema.registry.url",
            url(),
            "schema.registry.ssl.truststore.location",
            keys.toString(),
            "schema.registry.ssl.truststore.password",
            SECRET,
            "bearer.auth.token",
            "token",
            "retries.wait.ms",
            "1"));
  }

  @After
  public void stop() {
    registry.stop(0);
  }

  private String url() {
    return "https://127.0.0.1:" + registry.getAddress().getPort();
  }

  private void answer(HttpExchange exchange) throws IOException {
    String asked = java.net.URLDecoder.decode(exchange.getRequestURI().toString(), UTF_8);
    String login = asked.equals("/token") ? "Basic bWU6c2VjcmV0" : "Bearer token";
    byte[] body =
        new ObjectMapper()
            .writeValueAsBytes(answers.getOrDefault(asked, Map.of("error_code", 40403)));
    int status = answers.containsKey(asked) ? 200 : 404;
    exchange.sendResponseHeaders(
        outages.getAndDecrement() > 0
            ? 503
            : login.equals(exchange.getRequestHeaders().getFirst("Authorization")) ? status : 401,
        body.length);
    exchange.getResponseBody().write(body);
    exchange.close();
  }

  private static String record(String name, String type) {
    return "{\"type\":\"record\",\"namespace\":\"my-shop.orders\",\"name\":\""
        + name
        + "\",\"fields\":[{\"name\":\"unit-price\",\"type\":\""
        + type
        + "\"}]}";
  }

  private String read(byte[] value, byte[] header) {
    ConsumerRecord<byte[], byte[]> message = new ConsumerRecord<>("orders", 0, 0, null, value);
    if (header != null) {
      message.headers().add("__value_schema_id", header);
    }
    return new String(new FramedValues(settings).value(message).bytes(), UTF_8);
  }

  private String readFirstSchema() {
    answers.putIfAbsent(
        "/schemas/ids/1?subject=orders-value", Map.of("schema", record("Order", "long")));
    return read(new byte[] {0, 0, 0, 0, 1, SEVEN[0]}, null);
  }

  @Test
  public void namesThatAvroItselfWouldRefuseAreRead() {
    assertEquals("{\"unit-price\":7}", readFirstSchema());
  }

  @Test
  public void aDeletedReferenceIsFoundInItsContext() {
    answers.put(
        "/schemas/ids/1?subject=orders-value",
        Map.of(
            "subject",
            ":.eu:orders-value",
            "schema",
            record("Order", "Price"),
            "references",
            List.of(Map.of("subject", "price", "version", 2))));
    answers.put(
        "/subjects/:.eu:price/versions/2?deleted=true", Map.of("schema", record("Price", "long")));

    assertEquals("{\"unit-price\":{\"unit-price\":7}}", readFirstSchema());
  }

  @Test
  public void theIdMayBeInAHeader() {
    String expected = readFirstSchema();
    answers.put("/schemas/guids/" + new UUID(3, 4), Map.of("schema", record("Order", "long")));

    assertEquals(expected, read(SEVEN, new byte[] {0, 0, 0, 0, 1}));
    assertEquals(
        expected, read(SEVEN, ByteBuffer.allocate(17).put((byte) 1).putLong(3).putLong(4).array()));
  }

  @Test
  public void aTokenMayComeFromAnIssuer() {
    answers.put("/token", Map.of("access_token", "token"));
    settings.remove("bearer.auth.token");
    assertThat(
        assertThrows(BadInput.class, this::readFirstSchema).getMessage(),
        containsString("status 401"));
    settings.putAll(
        Map.of(
            "bearer.auth.issuer.endpoint.url",
            url() + "/token",
            "bearer.auth.client.id",
            "me",
            "bearer.auth.client.secret",
            "secret"));

    assertEquals("{\"unit-price\":7}", readFirstSchema());
  }

  @Test
  public void aBusyRegistryIsAskedAgainAFewTimes() {
    outages.set(3);
    assertEquals("{\"unit-price\":7}", readFirstSchema());
    outages.set(4);
    assertThat(
        assertThrows(BadInput.class, this::readFirstSchema).getMessage(),
        containsString("status 503"));
  }

  @Test
  public void anUnknownCertificateIsRefused() {
    settings.keySet().removeIf(name -> name.contains("truststore"));

    assertThat(
        assertThrows(BadInput.class, this::readFirstSchema).getMessage(),
        containsString("certification path"));
  }
}
