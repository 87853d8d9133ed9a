#include "base/chinese.h"

/* What GMP and the allocator take for an integer besides its digits. */
static const double BYTES_AN_INTEGER = 40;

static void forget_residues(int64_t values, mpz_ptr value, mpz_ptr modulus) {
  for (int64_t k = 0; k < values; k++) mpz_set_ui(value + k, 0);
  mpz_set_ui(modulus, 1);
}

static double bits_of(mpz_srcptr modulus) { return (double)mpz_sizeinbase(modulus, 2); }

/* Moves each value, known modulo `modulus`, to the one nearest 0 that also has the given residue,
 * and multiplies `modulus` by the prime. */
static void join_prime(const pm_field *f, const uint64_t *residue, int64_t count, mpz_ptr value,
                       mpz_ptr modulus) {
  const uint64_t inverse = pm_mod_invert(f, pm_mod_integer(f, modulus));
  mpz_t word;
  mpz_init(word);
  for (int64_t k = 0; k < count; k++) {
    const uint64_t gap = pm_mod_sub(f, residue[k], pm_mod_integer(f, value + k));
    const uint64_t digit = pm_mod_out(f, pm_mod_mul(f, gap, inverse));
    if (digit == 0) continue;
    pm_integer_set(word, digit > f->p / 2 ? f->p - digit : digit);
    if (digit > f->p / 2) mpz_submul(value + k, modulus, word);
    else mpz_addmul(value + k, modulus, word);
  }
  pm_integer_set(word, f->p);
  mpz_mul(modulus, modulus, word);
  mpz_clear(word);
}

static pm_status join_residues(pm_context *ctx, const pm_chinese_problem *problem,
                               const pm_prime_pass *pass, mpz_ptr value, mpz_ptr modulus) {
  const int64_t values = problem->values;
  const double bytes = BYTES_AN_INTEGER + bits_of(modulus) / 8 + 8.0 * problem->primes;
  PM_TRY(pm_reserve(ctx, ((double)values + 1) * bytes));
  for (int32_t k = 0; k < problem->primes; k++)
    join_prime(pass->field + k, pass->residue + k * values, values, value, modulus);
  return PM_OK;
}

pm_status pm_chinese_remainder(pm_context *ctx, const pm_chinese_problem *problem, mpz_ptr value) {
  const uint64_t mark = pm_mark(ctx);
  /* An odd modulus with this many bits is more than 2^(bits + 1). */
  const double enough = problem->bits + 2;
  pm_field *field, last = {.p = UINT64_C(1) << problem->prime_bits};
  uint64_t *residue;
  mpz_ptr modulus;
  PM_NEW(ctx, field, problem->primes);
  PM_NEW(ctx, residue, (double)problem->primes * (double)problem->values);
  PM_TRY(pm_new_integers(ctx, 1, &modulus));
  forget_residues(problem->values, value, modulus);
  while (bits_of(modulus) < enough) {
    pm_prime_pass pass = {field, residue, PM_JOIN_RESIDUES};
    for (int32_t k = 0; k < problem->primes; k++) field[k] = last = pm_next_field(last.p);
    if (isfinite(enough)) ctx->progress = bits_of(modulus) / enough;
    PM_TRY(problem->find_residues(ctx, problem->self, &pass));
    if (pass.outcome == PM_VALUES_FOUND) break;
    if (pass.outcome == PM_START_AGAIN) forget_residues(problem->values, value, modulus);
    if (pass.outcome != PM_SKIP_PRIMES) PM_TRY(join_residues(ctx, problem, &pass, value, modulus));
  }
  pm_release(ctx, mark);
  return PM_OK;
}
