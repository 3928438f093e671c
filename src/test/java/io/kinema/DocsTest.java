package io.kinema;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.kinema.testing.Clips;
import io.kinema.testing.Peer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DocsTest {
  /** What the snippets take as given. */
  private static final String SETTING =
      "Path path; Duration time; InputStream upload; OutputStream response; List<BufferedImage> images; javax.swing.JFrame window; String text; void use(Object... values) {}";

  @TempDir Path dir;

  private static List<Path> pages() {
    return Stream.concat(
            Stream.of("README.md", "native/README.md"),
            Clips.filesIn(Path.of("docs")).stream()
                .filter(name -> name.endsWith(".md"))
                .map(name -> "docs/" + name))
        .map(Path::of)
        .toList();
  }

  @Test
  void everyJavaSnippetCompiles() throws IOException {
    List<String> snippets =
        pages().stream()
            .flatMap(
                page -> Pattern.compile("(?s)```java\n(.*?)```").matcher(Peer.read(page)).results())
            .map(found -> found.group(1))
            .toList();
    assertThat(snippets).hasSizeGreaterThan(10);
    Path source =
        Files.writeString(
            dir.resolve("Snippets.java"),
            Peer.read(Path.of("src/main/resources/io/kinema/cli/startup.jsh"))
                + "import java.io.*; import java.net.URI; import java.nio.file.*; import java.util.*;\n"
                + "class Snippets {"
                + SETTING
                + IntStream.range(0, snippets.size())
                    .mapToObj(i -> "\nvoid snippet" + i + "() {\n" + snippets.get(i) + "}")
                    .collect(Collectors.joining())
                + "}");
    ByteArrayOutputStream errors = new ByteArrayOutputStream();
    int code =
        ToolProvider.getSystemJavaCompiler()
            .run(
                null,
                errors,
                errors,
                "-proc:none",
                "-encoding",
                "UTF-8",
                "-cp",
                System.getProperty("java.class.path"),
                "-d",
                dir.toString(),
                source.toString());
    assertThat(code).as(errors.toString(UTF_8)).isZero();
  }

  @Test
  void everyLinkLeadsSomewhere() {
    for (Path page : pages()) {
      Pattern.compile("]\\(([^)#:]+)[#)]")
          .matcher(Peer.read(page))
          .results()
          .forEach(
              link -> assertThat(page.resolveSibling(link.group(1))).as("in %s", page).exists());
    }
  }
}
