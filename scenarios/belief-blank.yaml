# A blank score sheet for `hwswsim belief`. Copy it, fill in every empty value, and repeat the
# block under `experts` for each expert. See docs/belief.md.
format: 1
name: My system

margin:            # the mean performance margin, or an expression of random `inputs`
aleatory_factor:   # its standard deviation over its mean; remove this line if the margin is random

fmea:
  experts:
    first expert:
      # In place of the E1 items you may give `modes`, from 0 to 1.
      E111:   # Do the failure criteria settle whether the system has failed?
              #   3 = beyond doubt; 1 = well enough; 0 = no
      E112:   # What do the failure criteria cover?
              #   3 = hardware and software; 1 = hardware alone; 0 = too little for a full analysis
      E121:   # Which functions were analysed?
              #   3 = all; 1 = all but some minor ones; 0 = many critical ones are missing
      E122:   # Which conditions of use and environment were analysed?
              #   3 = all, with those of time/state-based failures; 1 = all the conventional ones; 0.6 = some conventional ones; 0 = few
      E123:   # Were both loss and degradation of function analysed?
              #   3 = both; 1 = one; 0 = neither
      E131:   # Where do the failure modes come from?
              #   3 = records of this or a similar system; 1 = standards, handbooks or literature; 0 = opinion

      # In place of the E2 items you may give `causes`, from 0 to 1.
      E211:   # Which causes were analysed?
              #   3 = all, in hardware and software; 1 = all in hardware; 0.6 = those in hardware but for some minor ones; 0 = many critical ones are missing
      E221:   # How was the spread of failures traced?
              #   3 = upwards and between peers; 1 = upwards only; 0 = not at all

      # In place of the E3 items you may give `effects`, from 0 to 1.
      E311:   # Are the local, next-level and final effects given?
              #   3 = all; 1 = some are missing; 0 = many are missing
      E321:   # Where do the criticality figures come from?
              #   3 = measured data; 1 = standards, handbooks or literature; 0 = opinion
      E322:   # How was criticality ranked?
              #   3 = by a method that improves on the risk priority number; 0 = by the risk priority number

      # In place of the E4 items you may give `improvements`, from 0 to 1.
      E411:   # Which failure modes did the design changes deal with?
              #   3 = all, with those that join hardware and software; 1 = all in hardware; 0.6 = some in hardware; 0 = few
      E421:   # Which failure causes did the design changes deal with?
              #   3 = all, with those that join hardware and software; 1 = all in hardware; 0.6 = some in hardware; 0 = few
      E431:   # Which failure effects did the design changes deal with?
              #   3 = all, with those that join hardware and software; 1 = all in hardware; 0.6 = some in hardware; 0 = few

# The combined hardware and software reliability test. Each score is from 0 to 1:
# poor up to 0.8, average to 0.9, good to 0.95, and excellent above.
test:
  experts:
    first expert:
      method:      # Does the test apply stress and exercise the software together?
      execution:   # Was it carried out as planned?
      results:     # How complete and trustworthy is what it found?
