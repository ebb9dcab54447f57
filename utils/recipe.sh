# pyasr/recipes/shell/recipe.sh, for a recipe in the checkout: `set_up` also builds pyasr there.

_utils=$(CDPATH='' cd -P "$(dirname "${BASH_SOURCE[0]}")" && pwd)
source "$_utils/../pyasr/recipes/shell/recipe.sh"

_prepare_environment() { source "$_utils/setup.sh" "$@"; }
