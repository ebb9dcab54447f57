from . import decoder as decoder
from . import features as features
from . import gmm as gmm
from . import hmm as hmm
from . import lm as lm
from . import model as model
from . import timing as timing
from . import tree as tree
