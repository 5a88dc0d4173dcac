package sparksvi.internal.engine;

/**
 * Where each array stands in a gradient step's message, and in its sums.
 *
 * <p>The message has the draws of each global latent, and then their linear sums. The sums have the
 * gradients with respect to those, in the same places; then the terms of each draw; and last, how
 * often the next minibatch uses each column. An array that is not wanted is empty.
 */
record MessageLayout(int globals, int draws) {
  int value(int global, int draw) {
    return global * draws + draw;
  }

  int linear(int global, int draw) {
    return globals * draws + value(global, draw);
  }

  int messageLength() {
    return 2 * globals * draws;
  }

  int terms(int global, int draw) {
    return messageLength() + value(global, draw);
  }

  int nextColumns() {
    return messageLength() + globals * draws;
  }

  int sumsLength() {
    return nextColumns() + 1;
  }
}
