title: "spacy_unlol"
description: >
  Trains a normalizer from raw messages. Override a variable as in
  `spacy project run train . --vars.corpus PATH` (the dot is needed). docs/training.md has the details.

vars:
  corpus: "assets/sample_corpus.txt" # a file or folder: text, tables or JSON, plain or compressed
  column: "" # of tables and JSON Lines
  word_list: "spacy_unlol/en/data/words.tsv.gz"
  language_model: "" # your own ARPA file or KenLM binary
  start: "bundled" # or "none", for a pipeline that owes nothing to the bundled model
  labelled: "" # for the ensemble, the CRF and transformer methods, and fit_weights
  cased: "" # the labelled messages again, with their capitals
  dev: "" # labelled data to choose the threshold on
  dev2: "" # more of it, from another source
  tagged: "assets/sample_tagged.conll" # a file or folder, for the graph and CRF methods
  dictionary: "" # your own slang dictionary
  data: "" # the folder of the files that a config's [data] section names
  test: "assets/sample_labelled.norm"
  config: "configs/unlol.cfg"
  ensemble_config: "configs/ensemble.cfg"
  graph_config: "configs/graph.cfg"
  syllable_config: "configs/syllable.cfg"
  crf_config: "configs/crf.cfg"
  transformer_config: "configs/transformer.cfg"
  base: "" # the pipeline that the transformer builds on, such as an adapted one; "" for the bundled model
  seed: 0
  work: "training"
  pipeline: "pipeline" # which pipeline in the work folder to evaluate or package
  name: "unlol"
  version: "0.1.0"

directories: ["assets", "configs", "packages"]

assets:
  - dest: "assets/benchmarks/multilexnorm/train.norm"
    description: "MultiLexNorm English, train (van der Goot et al. 2021)"
    url: "https://raw.githubusercontent.com/WeerayutBu/MultiLexNorm2/0281e9eed5ed6b4924fa8ccad2210772555e3f18/data/train/original_languages/en/train.norm"
  - dest: "assets/benchmarks/multilexnorm/dev.norm"
    description: "MultiLexNorm English, dev"
    url: "https://raw.githubusercontent.com/WeerayutBu/MultiLexNorm2/0281e9eed5ed6b4924fa8ccad2210772555e3f18/data/dev/original_languages/en/dev.norm"
  - dest: "assets/benchmarks/multilexnorm/test.norm"
    description: "MultiLexNorm English, test"
    url: "https://raw.githubusercontent.com/elijoe1/lexnorm/69b743e87a0ba47521a655c5a6548071297fcc1d/data/raw/test.norm"
  - dest: "assets/benchmarks/lexnorm2015.tgz"
    description: "W-NUT 2015, train and test (Baldwin et al. 2015)"
    url: "https://raw.githubusercontent.com/noisy-text/noisy-text.github.io/539d91a661a5af75cb1185a21f9e370fdc5ef0f2/2015/files/lexnorm2015.tgz"
  - dest: "assets/benchmarks/lexnorm.tgz"
    description: "LexNorm1.1 (Han and Baldwin 2011)"
    url: "https://raw.githubusercontent.com/bourd0n/prakRep/8beb1d8c3085e2b667419e1def8503fac3cdb7e2/Kursovik/src/lexnorm.tgz"
  - dest: "assets/benchmarks/lexnorm/corpus.v1.2.tweet"
    description: "LexNorm1.2 (Yang and Eisenstein 2013)"
    url: "https://raw.githubusercontent.com/arslanbenzer/TweetNormalizer/d3eac9ceca3aff8615736de7ee573c994748b3e5/libraries/lexnorm_data/corpus.v1.2.tweet"
  - dest: "assets/benchmarks/lwwl11/Test_Set_3802_Pairs.txt"
    description: "LWWL11 (Liu et al. 2011)"
    url: "https://raw.githubusercontent.com/NIHRIO/IronyDetectionInTwitter/b30e1f2403f51e01912fc3fbb3f490a72039fcdb/data/normalisation/Test_Set_3802_Pairs.txt"

workflows:
  train: [lexicon, lm, unlol, ensemble]
  all: [lexicon, lm, unlol, own_ensemble, graph, syllable, crf]
  rebuild: [lexicon, lm, unlol, own_ensemble, graph, syllable, crf, bundle]

# A variable that may be empty cannot be a dependency, so the steps that read labels are never skipped.
# In `deps`, spaCy would join an entry that ends in a variable to a next one that starts with one.
# Quote a script's command and each text variable: spacy_unlol/cli/project.py relies on both.
commands:
  - name: lexicon
    help: "Count the corpus and sort its words into standard and noisy"
    script:
      - 'python -m spacy_unlol "lexicon" "${vars.corpus}" --column "${vars.column}" --word-list "${vars.word_list}" --seed ${vars.seed} --work "${vars.work}"'
    deps: ["${vars.corpus}", "project.yml", "${vars.word_list}"]
    outputs: ["${vars.work}/lexicon"]

  - name: lm
    help: "Estimate the language model, bigram counts and word vectors"
    script:
      - 'python -m spacy_unlol "lm" --use "${vars.language_model}" --work "${vars.work}"'
    deps: ["${vars.work}/lexicon"]
    outputs: ["${vars.work}/lm"]

  - name: unlol
    help: "Train the channel by sequential Monte Carlo, in spaCy's training loop"
    script:
      - 'python -m spacy_unlol "train" "${vars.config}" --set system.seed=${vars.seed} --dev "${vars.dev}" --work "${vars.work}" --output "${vars.work}/unlol" --untrained "${vars.work}/untrained"'
    deps: ["${vars.work}/lexicon", "${vars.work}/lm", "${vars.config}"]
    outputs: ["${vars.work}/unlol", "${vars.work}/untrained"]

  - name: ensemble
    help: "Adapt the bundled model to the corpus and any labels; with `start` none, as own_ensemble"
    script:
      - 'python -m spacy_unlol "train" "${vars.ensemble_config}" --set method.seed=${vars.seed} --start "${vars.start}" --if-labelled --labelled "${vars.labelled}" --cased "${vars.cased}" --dev "${vars.dev}" "${vars.dev2}" --word-list "${vars.word_list}" --data "${vars.data}" --work "${vars.work}" --base "${vars.work}/unlol" --output "${vars.work}/pipeline"'
    deps: ["${vars.work}/unlol", "${vars.ensemble_config}"]
    outputs: ["${vars.work}/pipeline"]
    no_skip: true

  - name: own_ensemble
    help: "Train a new ensemble if labelled data is given; otherwise the pipeline is UNLOL's"
    script:
      - 'python -m spacy_unlol "train" "${vars.ensemble_config}" --set method.seed=${vars.seed} --if-labelled --labelled "${vars.labelled}" --cased "${vars.cased}" --dev "${vars.dev}" "${vars.dev2}" --word-list "${vars.word_list}" --data "${vars.data}" --work "${vars.work}" --base "${vars.work}/unlol" --output "${vars.work}/pipeline"'
    deps: ["${vars.work}/unlol", "${vars.ensemble_config}"]
    outputs: ["${vars.work}/pipeline"]
    no_skip: true

  - name: graph
    help: "Train the tagger and build the word-association graph"
    script:
      - 'python -m spacy_unlol "train" "${vars.graph_config}" --tagged "${vars.tagged}" --dictionary "${vars.dictionary}" --dev "${vars.dev}" "${vars.dev2}" --work "${vars.work}" --base "${vars.work}/unlol" --output "${vars.work}/graph"'
    deps: ["${vars.work}/unlol", "${vars.graph_config}", "project.yml", "${vars.tagged}"]
    outputs: ["${vars.work}/graph"]

  - name: syllable
    help: "Train the syllabifier and list the standard words' syllables"
    script:
      - 'python -m spacy_unlol "train" "${vars.syllable_config}" --dictionary "${vars.dictionary}" --base "${vars.work}/unlol" --output "${vars.work}/syllable"'
    deps: ["${vars.work}/unlol", "${vars.syllable_config}"]
    outputs: ["${vars.work}/syllable"]

  - name: fit_weights
    help: "After `graph` and `syllable`: fit their weights to labelled data, and write configs to train them with"
    script:
      - 'python -m spacy_unlol "fit-weights" "${vars.graph_config}" --labelled "${vars.labelled}" --pipeline "${vars.work}/graph" --output "${vars.work}/fitted/graph.cfg"'
      - 'python -m spacy_unlol "fit-weights" "${vars.syllable_config}" --labelled "${vars.labelled}" --pipeline "${vars.work}/syllable" --output "${vars.work}/fitted/syllable.cfg"'
    deps: ["${vars.work}/graph", "${vars.work}/syllable"]
    outputs: ["${vars.work}/fitted"]
    no_skip: true

  - name: crf
    help: "Train the correction-type tagger; needs labelled data"
    script:
      - 'python -m spacy_unlol "train" "${vars.crf_config}" --labelled "${vars.labelled}" --cased "${vars.cased}" --tagged "${vars.tagged}" --dictionary "${vars.dictionary}" --dev "${vars.dev}" "${vars.dev2}" --base "${vars.work}/unlol" --output "${vars.work}/crf"'
    deps: ["${vars.work}/unlol", "${vars.crf_config}", "project.yml", "${vars.tagged}"]
    outputs: ["${vars.work}/crf"]
    no_skip: true

  - name: transformer
    help: "Tune the transformer on labelled data, or train a new one; needs the `transformer` extra"
    script:
      - 'python -m spacy_unlol "train" "${vars.transformer_config}" --set method.seed=${vars.seed} --labelled "${vars.labelled}" --cased "${vars.cased}" --dev "${vars.dev}" "${vars.dev2}" --data "${vars.data}" --base "${vars.base}" --output "${vars.work}/transformer"'
    deps: ["${vars.transformer_config}"]
    outputs: ["${vars.work}/transformer"]
    no_skip: true

  - name: paper
    help: "Train UNLOL as published, on a language model of clean messages"
    script:
      - 'python -m spacy_unlol "lexicon" "${vars.corpus}" --column "${vars.column}" --word-list "${vars.word_list}" --seed ${vars.seed} --work "${vars.work}/paper"'
      - 'python -m spacy_unlol "lm" --clean-only --prune 0 --work "${vars.work}/paper"'
      - 'python -m spacy_unlol "train" configs/paper.cfg --set system.seed=${vars.seed} --work "${vars.work}/paper" --output "${vars.work}/paper/unlol" --untrained "${vars.work}/paper/untrained"'
    deps: ["configs/paper.cfg", "${vars.corpus}", "project.yml", "${vars.word_list}"]
    outputs: ["${vars.work}/paper"]

  - name: sought
    help: "After `paper`: train it again, with a wider shortlist, on messages sought out for the words of `test`, whose labels are not used"
    script:
      - 'python -m spacy_unlol "seek" "${vars.test}" --seed ${vars.seed} --work "${vars.work}/paper" --output "${vars.work}/sought/messages.txt"'
      - 'python -m spacy_unlol "train" configs/paper.cfg --set system.seed=${vars.seed} --messages "${vars.work}/sought/messages.txt" --set initialize.components.unlol_normalizer.channel.shortlist=40 --set initialize.components.unlol_normalizer.channel.shortlist_frequency=0.06 --set training.batcher.size=100 --set training.max_steps=610 --set training.optimizer.half_life=122 --work "${vars.work}/paper" --output "${vars.work}/sought/unlol"'
    deps: ["${vars.work}/paper", "configs/paper.cfg", "${vars.test}"]
    outputs: ["${vars.work}/sought"]

  - name: evaluate
    help: "Score the pipeline on a labelled file"
    script:
      - 'python -m spacy_unlol "evaluate" "${vars.test}" --pipeline "${vars.work}/${vars.pipeline}"'
    deps: ["${vars.work}/${vars.pipeline}", "project.yml", "${vars.test}"]
    no_skip: true

  - name: package
    help: "Build a wheel of the pipeline"
    script:
      - 'python -m spacy_unlol "package" "${vars.work}/${vars.pipeline}" --name "${vars.name}" --version "${vars.version}" --output packages'
    deps: ["${vars.work}/${vars.pipeline}"]
    outputs_no_cache: ["packages/en_${vars.name}-${vars.version}/dist/en_${vars.name}-${vars.version}-py3-none-any.whl"]

  - name: finishing
    help: "Replace the bundled models of restore_case and split_hashtags by ones trained on the files in `data`"
    script:
      - 'python -m spacy_unlol "finishing" "${vars.data}/corpus" "${vars.data}/corpus_recent" "${vars.data}/corpus_fields" --prose "${vars.data}/corpus_recent/wikipedia.txt.gz" "${vars.data}/corpus_recent/openstax.txt.gz" --names "${vars.data}/names" --held-out "${vars.data}/prose" --hashtags "${vars.data}/hashtags/train.tsv" --seed ${vars.seed} --model spacy_unlol/en/model'
    no_skip: true

  - name: bundle
    help: "Replace the model that ships with the package by the methods that `all` trained"
    script:
      - 'python -m spacy_unlol "bundle" "${vars.work}/pipeline" "${vars.work}/graph" "${vars.work}/syllable" "${vars.work}/crf" --output spacy_unlol/en/model'
    deps: ["${vars.work}/pipeline", "${vars.work}/graph", "${vars.work}/syllable", "${vars.work}/crf"]
    outputs: ["spacy_unlol/en/model"]
