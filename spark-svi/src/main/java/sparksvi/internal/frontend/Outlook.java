package sparksvi.internal.frontend;

import sparksvi.ml.FitListener;

/** Follows a fit for a progress bar. */
public interface Outlook extends FitListener {
  /** Where the fit stands, in one line. */
  String text();

  /** The part of the fit's time that seems to be over. It never falls. */
  double partDone();
}
