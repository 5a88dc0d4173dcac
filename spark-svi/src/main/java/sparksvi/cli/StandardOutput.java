package sparksvi.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The process's standard output. Like any PrintWriter it throws nothing, so that a command still
 * writes its other outputs, but it remembers why a write failed.
 */
final class StandardOutput extends PrintWriter {
  private final Watched stream;

  StandardOutput() {
    this(new Watched());
  }

  private StandardOutput(Watched stream) {
    super(stream, true, UTF_8);
    this.stream = stream;
  }

  /** Whether this writer's text goes to a file, and so can reach no terminal as it is. */
  static boolean isFile(PrintWriter out) {
    return out instanceof StandardOutput && Files.isRegularFile(Path.of("/dev/stdout"));
  }

  /** Returns why a writer that has failed did so. */
  static String failureOf(PrintWriter out) {
    return out instanceof StandardOutput standard ? standard.stream.failure : "a write failed";
  }

  private static final class Watched extends FilterOutputStream {
    String failure = "";

    Watched() {
      super(new FileOutputStream(FileDescriptor.out));
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      try {
        out.write(bytes, offset, length);
      } catch (IOException e) {
        failure = String.valueOf(e.getMessage());
        throw e;
      }
    }
  }
}
