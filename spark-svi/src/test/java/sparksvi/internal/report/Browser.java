package sparksvi.internal.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.security.auth.module.UnixSystem;
import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Headless Chromium, through the few WebDriver commands that the tests need. Selenium would bring
 * its own Guava and other libraries onto Spark's class path.
 */
final class Browser implements AutoCloseable {
  static final String ENTER = "\uE007";
  static final String ESCAPE = "\uE00C";
  static final String DOWN = "\uE015";
  static final String HOME = "\uE011";

  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern STARTED = Pattern.compile("started successfully on port (\\d+)");
  private static final List<String> FLAGS =
      List.of(
          "--headless",
          "--disable-gpu",
          "--disable-quic",
          "--no-first-run",
          "--disable-background-networking",
          "--disable-component-update",
          "--disable-sync",
          "--disable-dev-shm-usage",
          "--window-size=1360,1000");

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Process driver;
  private String address = "";

  private Browser(Process driver) {
    this.driver = driver;
  }

  /** Without a browser on the PATH, it skips the test, or fails it where CI=true. */
  static Browser start() throws IOException {
    Optional<Path> chromium = onPath("chromium", "chromium-browser", "google-chrome");
    Optional<Path> driver = onPath("chromedriver");
    boolean found = chromium.isPresent() && driver.isPresent();
    String missing = "This test needs chromium and chromedriver on the PATH";
    assertTrue(found || !"true".equals(System.getenv("CI")), missing);
    assumeTrue(found, missing);
    // The driver listens on the loopback address only.
    Browser browser =
        new Browser(
            new ProcessBuilder(driver.get().toString(), "--port=0")
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start());
    try {
      browser.connect(chromium.get());
    } catch (RuntimeException e) {
      browser.stopProcesses();
      throw e;
    }
    return browser;
  }

  void open(Path page) {
    post("/url", Map.of("url", page.toUri().toString()));
  }

  void click(String selector) {
    post(element(selector) + "/click", Map.of());
  }

  void type(String selector, String keys) {
    post(element(selector) + "/value", Map.of("text", keys));
  }

  /** Presses a key wherever the focus is. */
  void press(String key) {
    List<?> strokes =
        List.of(Map.of("type", "keyDown", "value", key), Map.of("type", "keyUp", "value", key));
    post(
        "/actions",
        Map.of("actions", List.of(Map.of("type", "key", "id", "k", "actions", strokes))));
  }

  /** Evaluates a JavaScript expression of {@code e} for each element that matches. */
  List<String> each(String selector, String expression) {
    String script =
        "return [...document.querySelectorAll(arguments[0])].map(e => String(" + expression + "))";
    List<String> values = new ArrayList<>();
    post("/execute/sync", Map.of("script", script, "args", List.of(selector)))
        .forEach(value -> values.add(value.asText()));
    return values;
  }

  List<String> texts(String selector) {
    return each(selector, "e.textContent");
  }

  void prefer(String colourScheme) {
    Map<String, ?> feature = Map.of("name", "prefers-color-scheme", "value", colourScheme);
    post(
        "/goog/cdp/execute",
        Map.of(
            "cmd", "Emulation.setEmulatedMedia", "params", Map.of("features", List.of(feature))));
  }

  /** Script errors, failed loads and breaches of the security policy since the last call. */
  List<String> complaints() {
    return post("/se/log", Map.of("type", "browser")).findValuesAsText("message");
  }

  @Override
  public void close() {
    try {
      send(HttpRequest.newBuilder(URI.create(address)).DELETE());
    } finally {
      stopProcesses();
    }
  }

  private void stopProcesses() {
    driver.descendants().forEach(ProcessHandle::destroy);
    driver.destroy();
  }

  private void connect(Path chromium) {
    BufferedReader log = driver.inputReader(UTF_8);
    String port =
        log.lines()
            .map(STARTED::matcher)
            .filter(line -> line.find())
            .findFirst()
            .orElseThrow(() -> new IllegalStateException("chromedriver did not start"))
            .group(1);
    List<String> flags = new ArrayList<>(FLAGS);
    if (File.separatorChar == '/' && new UnixSystem().getUid() == 0) {
      flags.add("--no-sandbox");
    }
    Map<String, ?> wanted =
        Map.of(
            "goog:chromeOptions", Map.of("binary", chromium.toString(), "args", flags),
            "goog:loggingPrefs", Map.of("browser", "WARNING"));
    address = "http://127.0.0.1:" + port + "/session";
    JsonNode session = post("", Map.of("capabilities", Map.of("alwaysMatch", wanted)));
    address += "/" + session.get("sessionId").asText();
  }

  private String element(String selector) {
    JsonNode found = post("/element", Map.of("using", "css selector", "value", selector));
    return "/element/" + found.elements().next().asText();
  }

  private JsonNode post(String command, Map<String, ?> body) {
    return send(
        HttpRequest.newBuilder(URI.create(address + command))
            .POST(HttpRequest.BodyPublishers.ofString(JSON.valueToTree(body).toString())));
  }

  private JsonNode send(HttpRequest.Builder request) {
    try {
      HttpResponse<String> response =
          http.send(
              request.timeout(Duration.ofMinutes(2)).build(), HttpResponse.BodyHandlers.ofString());
      JsonNode value = JSON.readTree(response.body()).get("value");
      if (response.statusCode() != 200) {
        throw new IllegalStateException(value.path("message").asText());
      }
      return value;
    } catch (IOException | InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Optional<Path> onPath(String... names) {
    return Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
        .flatMap(folder -> Arrays.stream(names).map(name -> Path.of(folder, name)))
        .filter(Files::isExecutable)
        .findFirst();
  }
}
