package sparksvi.cli;

import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import sun.misc.Signal;

/**
 * Ends a command at Ctrl-C or {@code kill} with one message. Left to the JVM, Spark would stop
 * under the command's feet, which would then report that as a failure and leave its drafts behind.
 */
final class Interruption {
  /** A shell reports this plus the signal's number. */
  private static final int SIGNALLED = 128;

  private static final int CLEAN_UP_SECONDS = 5;

  private final Thread command = Thread.currentThread();
  private final CountDownLatch ended = new CountDownLatch(1);
  private final PrintWriter err;
  private volatile int status;

  /**
   * Watches over the command that this thread is about to run, and that complains to {@code err}.
   */
  Interruption(PrintWriter err) {
    this.err = err;
    for (String name : List.of("INT", "TERM")) {
      try {
        Signal.handle(new Signal(name), this::stop);
      } catch (IllegalArgumentException reserved) {
        // With -Xrs, signals are not the JVM's to handle.
        return;
      }
    }
  }

  /** Returns the status to exit with, given the command's own. */
  int end(int ofCommand) {
    ended.countDown();
    return status == 0 ? ofCommand : status;
  }

  private void stop(Signal signal) {
    if (status == 0 && ended.getCount() > 0) {
      status = SIGNALLED + signal.getNumber();
      ProgressBar.erase(err, ProgressBar.onTerminal());
      err.println(
          "svi: Interrupted. No output is half-written. Run the command again; with --checkpoint-dir and --resume, a fit goes on from its last checkpoint.");
      // What fails from here on is our own doing.
      err.close();
      command.interrupt();
      try {
        ended.await(CLEAN_UP_SECONDS, TimeUnit.SECONDS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
    System.exit(SIGNALLED + signal.getNumber());
  }
}
