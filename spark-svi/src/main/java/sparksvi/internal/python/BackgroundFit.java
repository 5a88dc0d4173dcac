package sparksvi.internal.python;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.function.Consumer;
import org.apache.spark.ml.Model;
import org.apache.spark.sql.Dataset;
import sparksvi.internal.Json;
import sparksvi.internal.Notes;
import sparksvi.internal.frontend.FitOutlook;
import sparksvi.internal.frontend.Outlook;
import sparksvi.internal.frontend.PassOutlook;
import sparksvi.ml.BayesianEstimator;
import sparksvi.ml.FitListener;
import sparksvi.ml.MixedModel;
import sparksvi.ml.SviEstimator;
import sparksvi.ml.TracePoint;

/**
 * A fit on a thread of its own, which Python polls. Were Python to wait within a call, it could
 * neither draw a progress bar nor end the fit. The thread inherits its caller's job group, session
 * and class loader.
 */
public final class BackgroundFit implements FitListener {
  private final Outlook outlook;
  private final FutureTask<Model<?>> task;
  private final Thread thread;
  private final ArrayNode unreadPoints = Json.MAPPER.createArrayNode();
  private final ArrayNode unreadNotes = Json.MAPPER.createArrayNode();
  private volatile boolean isCancelled;

  /** Readies a fit of a DataFrame, after the steps that an initial model has taken. */
  public BackgroundFit(SviEstimator<?, ?> estimator, Dataset<?> rows, int earlierSteps) {
    this(estimator, () -> estimator.fit(rows), earlierSteps);
  }

  /** Readies a fit that does without Spark SQL's start-up. */
  public BackgroundFit(SviEstimator<?, ?> estimator, HandedRows rows, int earlierSteps) {
    this(estimator, () -> rows.fit(estimator), earlierSteps);
  }

  /** Readies the fit of a model of the language. */
  public BackgroundFit(BayesianEstimator estimator, Dataset<?> rows) {
    this(estimator::setListener, () -> estimator.fit(rows), new PassOutlook());
  }

  /** Readies the fit of a mixed model. */
  public BackgroundFit(MixedModel estimator, Dataset<?> rows) {
    this(estimator::setListener, () -> estimator.fit(rows), new PassOutlook());
  }

  private BackgroundFit(SviEstimator<?, ?> estimator, Callable<Model<?>> fit, int earlierSteps) {
    this(
        estimator::setListener,
        fit,
        new FitOutlook((long) earlierSteps + estimator.getMaxIter(), estimator.getTol()));
  }

  private BackgroundFit(
      Consumer<FitListener> setListener, Callable<Model<?>> fit, Outlook outlook) {
    this.outlook = outlook;
    task =
        new FutureTask<>(
            () -> {
              setListener.accept(this);
              Notes.Diversion notes = Notes.divertTo((gravity, text) -> addNote(text));
              try (notes) {
                return fit.call();
              } finally {
                setListener.accept(point -> {});
              }
            });
    thread = new Thread(task, "spark-svi fit");
    thread.setDaemon(true);
  }

  public void start() {
    thread.start();
  }

  /**
   * Returns JSON: whether the fit has ended, its outlook, and the trace and notes since the last
   * call.
   */
  public synchronized String poll() {
    ObjectNode state = Json.MAPPER.createObjectNode();
    state.put("ended", task.isDone());
    state.put("text", outlook.text());
    state.put("partDone", outlook.partDone());
    state.putArray("points").addAll(unreadPoints);
    unreadPoints.removeAll();
    state.putArray("notes").addAll(unreadNotes);
    unreadNotes.removeAll();
    return state.toString();
  }

  private synchronized void addNote(String text) {
    unreadNotes.add(text);
  }

  /** Returns the fitted model, or throws what the fit threw. */
  public Model<?> model() throws Throwable {
    try {
      return task.get();
    } catch (ExecutionException failure) {
      throw failure.getCause() == null ? failure : failure.getCause();
    }
  }

  /** Ends the fit if it is running, and waits until it has released what it cached. */
  public void cancel() throws InterruptedException {
    isCancelled = true;
    thread.interrupt();
    thread.join();
  }

  @Override
  public synchronized void onProgress(TracePoint point) {
    endIfCancelled();
    outlook.onProgress(point);
    unreadPoints.add(PythonValues.describe(point));
  }

  @Override
  public synchronized void onWarmStart(double seconds) {
    endIfCancelled();
    outlook.onWarmStart(seconds);
  }

  /** A library may have swallowed the interrupt. */
  private void endIfCancelled() {
    if (isCancelled) {
      throw new CancellationException();
    }
  }
}
