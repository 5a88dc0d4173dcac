package sparksvi.internal.models.traced;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sparksvi.BadInputException;
import sparksvi.internal.data.DataShape;
import sparksvi.internal.data.RowBlock;
import sparksvi.internal.kernel.Kernels;
import sparksvi.internal.language.Operator;
import sparksvi.internal.language.Step;
import sparksvi.internal.model.Factors;
import sparksvi.internal.model.LogJoint;
import sparksvi.internal.model.Site;
import sparksvi.internal.models.traced.GridSum.MarginSums;
import sparksvi.internal.models.traced.Statements.Statement;

/**
 * Runs a model's operations forwards, adds its summands, and runs the operations backwards. What
 * all rows share is run once, before the first block and after the last.
 *
 * <p>The engine knows only of sums over rows, so each row takes an equal share of a global summand,
 * such as a prior that depends on another global.
 */
final class TracedLogJoint implements LogJoint {
  private static final RowBlock NO_ROWS = new RowBlock(List.of(), new long[0], 0);

  /** A statement, and its values: by row for the latest block, and by column for all so far. */
  private record Account(Statement statement, boolean isOfRows, MarginSums sums) {}

  private final Tape tape;
  private final Site[] globals;
  private final List<Integer> globalVariables;
  private final List<Integer> localVariables;
  private final List<Account> accounts = new ArrayList<>();
  private final long allRows;
  private long rowsSeen;
  private boolean hasGlobalValues;

  TracedLogJoint(Outline outline, DataShape data, Site[] globals, Kernels kernels) {
    this.globals = globals;
    allRows = data.rows();
    globalVariables = outline.variables(false);
    localVariables = outline.variables(true);
    tape = new Tape(outline, data.columns(), globals[0].wantsGradient(), kernels);
    boolean corrects = Arrays.stream(globals).anyMatch(Site::wantsTerms);
    for (Statement statement : new Statements(tape, data).all) {
      float[] byColumn = new float[corrects ? grid(statement).columns() : 0];
      MarginSums sums =
          new MarginSums(new double[RowBlock.MAX_ROWS], new double[RowBlock.MAX_ROWS], byColumn);
      accounts.add(new Account(statement, grid(statement).isOfRows, sums));
    }
    bind(globalVariables, globals);
    tape.forward(false, NO_ROWS);
  }

  @Override
  public void add(RowBlock rows, Site[] locals, double @Nullable [] rowValues, long key) {
    bind(localVariables, locals);
    tape.forward(true, rows);
    for (Account account : accounts) {
      if (account.isOfRows) {
        Arrays.fill(account.sums.byRow(), 0);
        Arrays.fill(account.sums.exact(), 0);
        account.statement.sum().add(rows, 1, rowValues == null ? null : account.sums);
      } else if (rowValues != null && !hasGlobalValues) {
        account.statement.sum().add(NO_ROWS, 0, account.sums);
      }
      if (rowValues != null) {
        addValues(account, rows.size(), locals, rowValues);
      }
    }
    hasGlobalValues |= rowValues != null;
    rowsSeen += rows.size();
    backwards(true).forEach(operation -> operation.backward(rows));
  }

  @Override
  public void finish() {
    if (!tape.learns) {
      return;
    }
    float share = (float) ((double) rowsSeen / allRows);
    for (Account account : accounts) {
      if (!account.isOfRows) {
        account.statement.sum().add(NO_ROWS, share, null);
      }
      account.statement.sum().finish();
      addGlobalTerms(account, account.isOfRows ? 1 : share);
    }
    backwards(true).forEach(TensorOperation::finish);
    for (TensorOperation operation : backwards(false)) {
      operation.backward(NO_ROWS);
      operation.finish();
    }
  }

  private void bind(List<Integer> variables, Site[] sites) {
    for (int index = 0; index < sites.length; index++) {
      Site site = sites[index];
      tape.draw(variables.get(index)).bind(site.value(), site.gradient());
      tape.linear(variables.get(index)).bind(site.linear(), site.linearGradient());
    }
  }

  private List<TensorOperation> backwards(boolean ofRows) {
    List<TensorOperation> operations = new ArrayList<>(tape.operations(ofRows));
    Collections.reverse(operations);
    return operations;
  }

  private void addValues(Account account, int rows, Site[] locals, double[] rowValues) {
    double[] byRow = account.sums.byRow();
    for (int row = 0; row < rows; row++) {
      double value = account.isOfRows ? byRow[row] + account.sums.exact()[row] : byRow[0] / allRows;
      if (!Double.isFinite(value)) {
        throw new BadInputException(
            ("The log density is %s at %s. Make sure that its distribution allows every value of"
                    + " the data, zeros included, and that no draw takes a parameter out of range.")
                .formatted(value, tape.outline.title(account.statement.position())));
      }
      rowValues[row] += value;
    }
    for (int local = 0; local < locals.length; local++) {
      if (locals[local].wantsTerms() && concerns(account, localVariables.get(local))) {
        for (int row = 0; row < rows; row++) {
          locals[local].terms()[row] += (float) byRow[row];
        }
      }
    }
  }

  /** A correction is far quieter with only its own column's terms than with their total. */
  private void addGlobalTerms(Account account, float weight) {
    float[] byColumn = account.sums.byColumn();
    float total = (float) Factors.total(byColumn);
    for (int global = 0; global < globals.length; global++) {
      float[] terms = globals[global].terms();
      int variable = globalVariables.get(global);
      if (terms.length > 0 && concerns(account, variable)) {
        Step step = tape.outline.step(account.statement.position());
        boolean isByColumn =
            terms.length == byColumn.length
                && step.args().stream().allMatch(arg -> keepsColumnsApart(arg, variable));
        for (int group = 0; group < terms.length; group++) {
          terms[group] += weight * (isByColumn ? byColumn[group] : total);
        }
      }
    }
  }

  /** Whether each column of a value depends on no other column of a variable than its own. */
  private boolean keepsColumnsApart(int position, int variable) {
    Step step = tape.outline.step(position);
    return !uses(position, variable)
        || switch (step.operator()) {
          case SAMPLE -> true;
          case ARITHMETIC, SCALAR_LAW ->
              step.args().stream().allMatch(arg -> keepsColumnsApart(arg, variable));
          case MATMUL ->
              !uses(step.arg(0), variable)
                  && tape.analysis.shape(step.arg(1)).size() == 2
                  && keepsColumnsApart(step.arg(1), variable);
          default -> false;
        };
  }

  private boolean uses(int position, int variable) {
    return tape.analysis.scope(position).variables().contains(tape.outline.step(variable).name());
  }

  private boolean concerns(Account account, int variable) {
    return account.statement.variables().contains(tape.outline.step(variable).name());
  }

  private CellFormula grid(Statement statement) {
    Step step = tape.outline.step(statement.position());
    return tape.over(step.operator() == Operator.TERM ? step.arg(0) : statement.position());
  }
}
