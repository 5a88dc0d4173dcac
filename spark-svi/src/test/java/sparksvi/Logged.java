package sparksvi;

import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.LogManager;
import org.apache.logging.log4j.core.LogEvent;
import org.apache.logging.log4j.core.LoggerContext;
import org.apache.logging.log4j.core.appender.AbstractAppender;
import org.apache.logging.log4j.core.config.LoggerConfig;
import org.apache.logging.log4j.core.config.Property;

/** What the library logs as warnings, on any thread. */
public final class Logged extends AbstractAppender {
  private final StringBuffer lines = new StringBuffer();

  private Logged() {
    super("logged", null, null, false, Property.EMPTY_ARRAY);
  }

  /** Returns the lines that were logged while an action ran. */
  public static String during(Runnable action) {
    LocalSpark.session();
    Logged log = new Logged();
    log.start();
    LoggerConfig library = new LoggerConfig("sparksvi", Level.WARN, false);
    library.addAppender(log, Level.WARN, null);
    LoggerContext context = (LoggerContext) LogManager.getContext(false);
    context.getConfiguration().addLogger("sparksvi", library);
    context.updateLoggers();
    try {
      action.run();
      return log.lines.toString();
    } finally {
      context.getConfiguration().removeLogger("sparksvi");
      context.updateLoggers();
    }
  }

  @Override
  public void append(LogEvent event) {
    lines.append(event.getMessage().getFormattedMessage() + "\n");
  }
}
